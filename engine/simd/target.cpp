#include "engine/simd/target.h"

#include <algorithm>
#include <cctype>

#include "engine/refusal.h"

#include <hwy/foreach_target.h>

#include "engine/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

int countLanes() {
  return kLanes;
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

std::string SimdTarget::name() const {
  std::string name = hwy::TargetName(id);
  for (char& c : name) c = static_cast<char>(std::tolower(c));
  return name.starts_with("avx3") ? "avx512" : name;  // Highway has several names of its own for it
}

std::vector<SimdTarget> simdTargets() {
  std::vector<SimdTarget> targets;
  // One bit each, with the best lowest.
  const std::int64_t supported = HWY_SUPPORTED_TARGETS;
  for (std::int64_t left = supported & HWY_TARGETS; left != 0; left &= left - 1) {
    SimdTarget& target = targets.emplace_back(SimdTarget{.id = left & -left});
    target.lanes = POLEBANK_FOR_TARGET(target, countLanes)();
  }
  return targets;
}

SimdTarget bestSimdTarget() {
  static const SimdTarget kBest = simdTargets().front();
  return kBest;
}

SimdTarget findSimdTarget(std::string_view name) {
  if (equalIgnoringCase(name, "auto")) return bestSimdTarget();
  std::string known = "auto";
  for (const SimdTarget& target : simdTargets()) {
    if (equalIgnoringCase(name, target.name()) ||
        equalIgnoringCase(name, hwy::TargetName(target.id))) {
      return target;
    }
    known += ", " + target.name();
  }
  throw Refusal("this processor has no SIMD target {}; choose from {}", quote(name), known);
}

}  // namespace polebank
#endif
