// Plays a UGen at demand rate.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {

/// A `Stream` is a struct, which is its state, with `float next(const LaneFrame&)` and
/// `void reset(const LaneFrame&)`.
template <class Stream>
class StreamUgen : public Ugen {
 public:
  explicit StreamUgen(const UgenSetup& setup, bool hasMemory = false)
      : Ugen({.stateRows = kRowsOf<Stream>, .hasMemory = hasMemory}), seed_(setup.seed) {}

  /// A UGen that reads it without asking sees zero.
  void process(UgenRun& run) const noexcept override {
    std::fill_n(run.steady(), run.pass.width, 0.0F);
  }

  float pull(UgenRun& run, int lane, int frame) const noexcept override {
    auto stream = stateOf<Stream>(run, lane);
    const float value = stream.next({run, lane, frame, 0, seed_});
    keepState(run, lane, stream);
    return value;
  }

  void reset(UgenRun& run, int lane) const noexcept override {
    auto stream = stateOf<Stream>(run, lane);
    stream.reset({run, lane, 0, 0, seed_});
    keepState(run, lane, stream);
  }

 private:
  std::uint32_t seed_;
};

template <class Stream>
inline constexpr auto kMakeStream = makeUgen<StreamUgen<Stream>>;

inline void resetAllInputs(const LaneFrame& now) {
  for (int input = 0; input < now.run.step.inputCount; ++input) now.reset(input);
}

/// How many more values, items or rounds a stream has to give. Its first input says how many in
/// all.
struct StreamLength {
  /// Returns whether this is the first time since a reset.
  bool begin(const LaneFrame& now) {
    if (std::exchange(hasBegun, 1) != 0) return false;
    left = std::floor(now.pull(0) + 0.5);
    return true;
  }

  bool takeOne() { return left-- > 0; }
  void reset() { hasBegun = 0; }

  double left;
  int hasBegun;
};

}  // namespace polebank
