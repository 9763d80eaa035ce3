#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

class Median final : public Ugen {
 public:
  enum Input : std::uint8_t { kLength, kIn };

  explicit Median(const UgenSetup& /*setup*/) : Ugen({.stateRows = kRowsOf<Window>}) {}

  void start(UgenRun& run) const noexcept override {
    std::fill_n(run.steady(), run.pass.width, 0.0F);
    for (const int lane : run.active()) {
      const float length = run.value(kLength, lane);
      Window window{.length = length > 1 ? static_cast<int>(std::min<float>(length, kLongest)) : 1};
      window.ring.fill(sampleAt(run, lane, 0));
      window.sorted = window.ring;
      keepState(run, lane, window);
      run.steady()[lane] = window.ring[0];
    }
  }

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    std::fill_n(out, run.frames * run.pass.width, 0.0F);
    for (const int lane : run.active()) {
      auto window = stateOf<Window>(run, lane);
      for (int i = 0; i < run.frames; ++i) {
        out[i * run.pass.width + lane] = window.slide(sampleAt(run, lane, i));
      }
      keepState(run, lane, window);
    }
  }

 private:
  static constexpr int kLongest = 32;

  struct Window {
    int length = 1;
    int oldest = 0;
    std::array<float, kLongest> ring{};
    std::array<float, kLongest> sorted{};

    /// The new sample takes the oldest one's place in the order, and moves from there to its own.
    float slide(float sample) {
      const float gone = std::exchange(ring[oldest], sample);
      oldest = oldest + 1 == length ? 0 : oldest + 1;
      int place = 0;
      while (place + 1 < length && sorted[place] < gone) ++place;
      for (; place + 1 < length && sorted[place + 1] < sample; ++place) {
        sorted[place] = sorted[place + 1];
      }
      for (; place > 0 && sorted[place - 1] > sample; --place) sorted[place] = sorted[place - 1];
      sorted[place] = sample;
      return sorted[length / 2];
    }
  };

  /// A NaN has no place in the order.
  static float sampleAt(const UgenRun& run, int lane, int frame) {
    const float sample = run.value(kIn, lane, frame);
    return std::isnan(sample) ? 0 : sample;
  }
};

}  // namespace

UgenTypes describeMedianUgens() {
  return {{"Median", "ak", 2, 1, makeUgen<Median>}};
}

}  // namespace polebank
