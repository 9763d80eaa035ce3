// The phase of a wave whose period is given in beats.
#if defined(POLEBANK_UNITS_RHYTHM_BEAT_PHASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_RHYTHM_BEAT_PHASE_INL_H
#undef POLEBANK_UNITS_RHYTHM_BEAT_PHASE_INL_H
#else
#define POLEBANK_UNITS_RHYTHM_BEAT_PHASE_INL_H
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "engine/beat_grid.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Gives each lane the phase that it would have if it had had its period since beat 0. Moving a
/// phase by the differences between these adds up no error, as a rounded step would.
class BeatPhase {
 public:
  /// A wave does not stop with the beat, so here that runs on.
  BeatPhase(const Run& run, const Environment& environment)
      : transport_(environment.transport),
        first_(environment.origin + static_cast<Frame>(run.time)),
        rate_(environment.rate) {
    transport_.isRunning = true;
  }

  /// It is 0 where `periods` is not above 0.
  [[nodiscard]] HWY_NOINLINE Words at(int frame, const float* periods) const {
    constexpr double kRounding = 1e-9;  // which must not put an edge a frame late
    const double beat = transport_.beatAt(first_ + frame, rate_);
    const auto phaseOf = [beat](double period) -> std::uint32_t {
      if (!(period > 0)) return 0;
      const double cycles =
          beat / exactBeats(std::max(period, BeatGrid::kShortestBeats)) + kRounding;
      return static_cast<std::uint64_t>((cycles - std::floor(cycles)) * kFullCycle);
    };
    if (hn::AllTrue(kFloats, load(periods) == splat(periods[0]))) {
      return hn::Set(kWords, phaseOf(periods[0]));
    }
    alignas(kVectorAlignment) std::array<std::uint32_t, kLanes> phases{};
    for (int lane = 0; lane < kLanes; ++lane) {
      const bool isAsBefore = lane > 0 && periods[lane] == periods[lane - 1];
      phases[lane] = isAsBefore ? phases[lane - 1] : phaseOf(periods[lane]);
    }
    return hn::Load(kWords, phases.data());
  }

 private:
  Transport transport_;
  Frame first_;
  int rate_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
