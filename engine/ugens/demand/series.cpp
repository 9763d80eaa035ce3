// The demand-rate UGens that work out their values, and those that alter another's.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "engine/ugens/demand/stream.h"
#include "engine/ugens/triggers/spelt_text.h"

namespace polebank {
namespace {

/// An input that has ended keeps its last value.
void refresh(float& value, const LaneFrame& now, int input) {
  if (const float next = now.pull(input); !std::isnan(next)) value = next;
}

template <bool kMultiplies>
struct Progression {
  enum Input : std::uint8_t { kLength, kStart, kStep };

  float next(const LaneFrame& now) {
    refresh(step, now, kStep);
    if (length.begin(now)) value = now.pull(kStart);
    if (!length.takeOne()) return kEndOfStream;
    return static_cast<float>(std::exchange(value, kMultiplies ? value * step : value + step));
  }

  void reset(const LaneFrame& /*now*/) { length.reset(); }

  StreamLength length;
  double value;
  float step;
};

/// Dwhite and Dbrown, and their kin that give whole numbers.
template <bool kWalks, bool kIsWhole>
struct RandomStream {
  enum Input : std::uint8_t { kLength, kLow, kHigh, kStep };

  float next(const LaneFrame& now) {
    const bool isFirst = length.begin(now);
    if (!length.takeOne()) return kEndOfStream;
    refresh(low, now, kLow);
    refresh(high, now, kHigh);
    if (kWalks) refresh(step, now, kStep);
    if (kWalks && !isFirst) {
      value = folded(value + between(now, -fitted(step), fitted(step)));
    } else {
      value = between(now, fitted(low), fitted(high));
    }
    return static_cast<float>(value);
  }

  void reset(const LaneFrame& /*now*/) { length.reset(); }

  /// scsynth rounds the bounds of Diwhite, and cuts those of Dibrown.
  static double fitted(double x) {
    if (!kIsWhole) return x;
    return kWalks ? std::trunc(x) : std::floor(x + 0.5);
  }

  double between(const LaneFrame& now, double a, double b) {
    const double part = now.random(draws++);
    return kIsWhole ? std::min(a, b) + std::floor(part * (std::abs(b - a) + 1))
                    : a + part * (b - a);
  }

  [[nodiscard]] double folded(double x) const {
    const double bottom = fitted(std::min(low, high));
    const double range = fitted(std::max(low, high)) - bottom;
    return range > 0 ? bottom + std::abs(std::remainder(x - bottom, 2 * range)) : bottom;
  }

  StreamLength length;
  double value;
  float low;
  float high;
  float step;
  std::uint32_t draws;
};

/// Each value comes at least once.
struct Duplicating {
  enum Input : std::uint8_t { kTimes, kSource };

  float next(const LaneFrame& now) {
    if (!(left > 0)) {
      value = now.pull(kSource);
      const float times = now.pull(kTimes);
      if (std::isnan(value) || std::isnan(times)) return kEndOfStream;
      left = std::floor(times + 0.5);
    }
    --left;
    return value;
  }

  void reset(const LaneFrame& now) {
    resetAllInputs(now);
    left = 0;
  }

  double left;
  float value;
};

/// Ends with what makes its values add up to a total.
struct ConstantSum {
  enum Input : std::uint8_t { kTotal, kSource, kTolerance };
  enum Phase : std::uint8_t { kFresh, kAdding, kEnded };

  float next(const LaneFrame& now) {
    if (phase == kFresh) {
      total = now.pull(kTotal);
      tolerance = now.pull(kTolerance);
      phase = std::isnan(total) || std::isnan(tolerance) ? kEnded : kAdding;
    }
    const float value = phase == kEnded ? kEndOfStream : now.pull(kSource);
    if (std::isnan(value)) return kEndOfStream;
    const float before = std::exchange(sum, sum + value);
    if (total - sum > std::max(tolerance, 0.0F)) return value;
    phase = kEnded;
    return total - before;
  }

  void reset(const LaneFrame& now) {
    resetAllInputs(now);
    *this = {};
  }

  int phase;
  float total;
  float tolerance;
  float sum;
};

struct Resetting {
  float next(const LaneFrame& now) {
    const float value = now.pull(0);
    const float signal = now.pull(1);
    if (!std::isnan(value) && trigger.rises(signal)) now.reset(0);
    return value;
  }

  static void reset(const LaneFrame& now) { now.reset(0); }

  LaneTrigger trigger;
};

class DemandPoll final : public Ugen {
 public:
  explicit DemandPoll(const UgenSetup& setup) : Ugen({}), label_(textSpeltFrom(setup, kLabel)) {}

  void process(UgenRun& run) const noexcept override {
    std::fill_n(run.steady(), run.pass.width, 0.0F);
  }

  float pull(UgenRun& run, int lane, int frame) const noexcept override {
    const std::array value{run.pull(kSource, lane, frame)};
    const bool prints = run.pull(kRuns, lane, frame) > 0;
    const float id = run.pull(kTriggerId, lane, frame);
    if (prints) {
      run.tell(lane, SynthNews::Kind::kPrint, id >= 0 ? wholePart(id) : -1, label_, value);
    } else if (id >= 0) {
      run.tell(lane, SynthNews::Kind::kTrigger, wholePart(id), {}, value);
    }
    return value[0];
  }

  void reset(UgenRun& run, int lane) const noexcept override { run.reset(kSource, lane); }

 private:
  enum Input : std::uint8_t { kSource, kTriggerId, kRuns, kLabel };

  std::string label_;
};

}  // namespace

UgenTypes describeSeriesUgens() {
  return {{"Dseries", "d", 3, 1, kMakeStream<Progression<false>>},
          {"Dgeom", "d", 3, 1, kMakeStream<Progression<true>>},
          {"Dwhite", "d", 3, 1, kMakeStream<RandomStream<false, false>>},
          {"Diwhite", "d", 3, 1, kMakeStream<RandomStream<false, true>>},
          {"Dbrown", "d", 4, 1, kMakeStream<RandomStream<true, false>>},
          {"Dibrown", "d", 4, 1, kMakeStream<RandomStream<true, true>>},
          {"Ddup", "d", 2, 1, kMakeStream<Duplicating>},
          {"Dstutter", "d", 2, 1, kMakeStream<Duplicating>},
          {"Dconst", "d", 3, 1, kMakeStream<ConstantSum>},
          {"Dreset", "d", 2, 1, kMakeStream<Resetting>},
          {"Dpoll", "d", 4, 1, makeUgen<DemandPoll>}};
}

}  // namespace polebank
