// What the system must grant before the sound can be relied on.
#pragma once

namespace polebank::server {

inline constexpr int kAudioPriority = 70;

/// For the calling thread. Returns whether it was allowed.
bool takeAudioPriority();

/// Locks the program in memory if it may. Logs one line on how to allow what is not allowed.
void prepareForRealTime();

}  // namespace polebank::server
