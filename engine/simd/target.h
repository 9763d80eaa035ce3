// The instruction sets that the kernels are compiled for, and the choice among them at run time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace polebank {

/// Voices in the widest pack: one AVX-512 vector of floats.
inline constexpr int kMaxLanes = 16;

struct SimdTarget {
  std::int64_t id = 0;  ///< Highway's bit for it
  int lanes = 1;        ///< voices in a pack

  [[nodiscard]] std::string name() const;
};

/// Those that this processor runs, best first.
std::vector<SimdTarget> simdTargets();

SimdTarget bestSimdTarget();

/// One of `simdTargets()` by name, or the best for "auto". Throws a Refusal for any other.
SimdTarget findSimdTarget(std::string_view name);

}  // namespace polebank
