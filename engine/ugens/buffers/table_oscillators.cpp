// The oscillators whose wave is in a buffer.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "engine/ugens/buffers/buffer_ugen.h"
#include "engine/ugens/buffers/wavetable.h"

namespace polebank {
namespace {

class TableOscillator final : public BufferUgen {
 public:
  enum Variant : std::uint8_t { kSmooth, kStepped, kChorus, kMorphing, kThreeMorphing };

  explicit TableOscillator(const UgenSetup& setup)
      : BufferUgen(Kind::kRead, {.stateRows = kRowsOf<State>,
                                 .rampedInputs = hasPhase(setup.variant) ? 1U << kPhase : 0}),
        variant_(setup.variant),
        period_(1 / setup.sampleRate()) {}

  void start(UgenRun& run) const noexcept override {
    for (const int lane : run.active()) keepState(run, lane, State{{}, run.value(kBuffer, lane)});
    peek(run);
  }

 private:
  enum Input : std::uint8_t { kBuffer, kFrequency, kPhase };
  static constexpr Input kBeats = kPhase;

  struct State {
    std::array<double, 3> phases;  ///< in cycles
    double buffer;                 ///< as it was in the last slice
  };

  using Phases = std::array<double, kSliceFrames>;

  static bool hasPhase(int variant) { return variant != kChorus && variant != kThreeMorphing; }

  /// From 0 up to 1, whatever it is given.
  static double withinCycle(double phase) {
    if (phase >= 0 && phase < 1) return phase;
    const double rest = phase - std::floor(phase);
    return rest >= 0 && rest < 1 ? rest : 0;
  }

  static float waveAt(const SoundBuffer* buffer, double phase) {
    if (buffer == nullptr) return 0;
    const std::span<const float> samples = samplesOf(*buffer);
    const std::size_t points = samples.size() / 2;
    return points > 0 ? wavetableAt(samples, phase * static_cast<double>(points)) : 0;
  }

  void playLane(UgenRun& run, int lane) const noexcept override {
    auto state = stateOf<State>(run, lane);
    const int waves = hasPhase(variant_) ? 1 : 2 + static_cast<int>(variant_ == kThreeMorphing);
    for (int wave = 0; wave < waves; ++wave) {
      Phases phases;
      advance(run, lane, wave, state.phases[wave], phases);
      if (variant_ >= kMorphing) {
        addMorphing(run, lane, state.buffer, phases);
      } else {
        addWave(run, lane, phases);
      }
    }
    state.buffer = run.value(kBuffer, lane);
    keepState(run, lane, state);
  }

  /// Only Osc and OscN follow their frequency within a slice.
  void advance(const UgenRun& run, int lane, int wave, double& phase, Phases& phases) const {
    constexpr double kCyclesPerRadian = 0.5 * std::numbers::inv_pi;
    auto frequency = inputOf(run, kFrequency + (variant_ == kThreeMorphing ? wave : 0), lane);
    if (variant_ > kStepped) frequency.stride = 0;
    const double detune = variant_ == kChorus ? run.value(kBeats, lane) * (0.5 - wave) : 0;
    const auto offset = inputOf(run, kPhase, lane);
    const bool isShifted = hasPhase(variant_) && (offset.stride != 0 || offset[0] != 0);
    for (int i = 0; i < run.frames; ++i) {
      phases[i] = isShifted ? withinCycle(phase + offset[i] * kCyclesPerRadian) : phase;
      phase = withinCycle(phase + (frequency[i] + detune) * period_);
    }
  }

  void addWave(const UgenRun& run, int lane, const Phases& phases) const {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    const std::span<const float> samples = samplesOf(*buffer);
    const auto size = static_cast<double>(samples.size());
    const auto out = outputOf(run, 0, lane);
    for (int i = 0; i < run.frames; ++i) {
      const auto step = std::min(static_cast<std::size_t>(phases[i] * size), samples.size() - 1);
      out[i] += variant_ == kStepped ? samples[step] : waveAt(buffer, phases[i]);
    }
  }

  /// It glides from the last slice's place among the buffers to this one's.
  void addMorphing(const UgenRun& run, int lane, double from, const Phases& phases) const {
    const double to = run.value(kBuffer, lane);
    const auto out = outputOf(run, 0, lane);
    const SoundBuffer* below = nullptr;
    const SoundBuffer* above = nullptr;
    int number = 0;
    for (int i = 0; i < run.frames; ++i) {
      const double place = from + (to - from) * i / run.frames;
      if (const bool isWithin = place >= 0 && place < 0x1p24; !isWithin) continue;
      if (below == nullptr || static_cast<int>(place) != number) {
        number = static_cast<int>(place);
        below = find(run, lane, static_cast<float>(number));
        above = bufferAt(run, lane, static_cast<float>(number + 1));
      }
      const float first = waveAt(below, phases[i]);
      out[i] += first + static_cast<float>(place - number) * (waveAt(above, phases[i]) - first);
    }
  }

  int variant_;
  double period_;
};

}  // namespace

UgenTypes describeTableOscillatorUgens() {
  constexpr auto kMake = makeUgen<TableOscillator>;
  constexpr std::string_view kAnySize = "The buffer's size need not be a power of two.";
  constexpr std::string_view kAnySizes =
      "The buffers may have any sizes, and one that is missing counts as silence.";
  return {{"Osc", "ak", 3, 1, kMake, TableOscillator::kSmooth, kAnySize},
          {"OscN", "ak", 3, 1, kMake, TableOscillator::kStepped, kAnySize},
          {"COsc", "ak", 3, 1, kMake, TableOscillator::kChorus, kAnySize},
          {"VOsc", "ak", 3, 1, kMake, TableOscillator::kMorphing, kAnySizes},
          {"VOsc3", "ak", 4, 1, kMake, TableOscillator::kThreeMorphing, kAnySizes}};
}

}  // namespace polebank
