// Catches a thread doing what an audio thread must not.
#pragma once

#include <functional>
#include <string>

namespace polebank::test {

/// Runs `work` on a thread of its own and names the first forbidden thing that it did: using the
/// heap (which throwing does too), taking a lock, or making any system call at all (which logging,
/// sleeping and blocking need). Returns "" if there was none.
std::string firstViolationIn(const std::function<void()>& work);

}  // namespace polebank::test
