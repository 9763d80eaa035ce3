// White noise through a staircase of poles and zeros. A pole every two octaves, with a zero halfway
// to the next, falls by 3 dB an octave on average.
#include <hwy/foreach_target.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "engine/simd/random-inl.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"amp", 1, {}, "level"},
});
constexpr auto kColors = tableOf({"white", "pink", "brown"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"color", kColors, 0, {}, "falls by 0, 3 or 6 dB an octave from 10 Hz up"},
});

/// (1 - zero / z) / (1 - pole / z)
struct Shelf {
  float pole;
  float zero;
};

std::vector<Shelf> shelvesFor(int color, int rate) {
  constexpr double kLowestHertz = 10;
  const auto root = [rate](double hertz) {
    return static_cast<float>(std::exp(-2 * std::numbers::pi * hertz / rate));
  };
  std::vector<Shelf> shelves;
  if (color == kColors["brown"]) shelves.push_back({root(kLowestHertz), 0});
  for (int octave = 0; color == kColors["pink"] && kLowestHertz * (1 << octave) < rate;
       octave += 2) {
    const double hertz = kLowestHertz * (1 << octave);
    shelves.push_back({root(hertz), root(2 * hertz)});
  }
  return shelves;
}

/// The factor by which the shelves raise the RMS level of white noise.
float noiseGain(const std::vector<Shelf>& shelves, int rate) {
  std::vector<double> response(static_cast<std::size_t>(rate / 16));  // by then it has died
  response[0] = 1;
  for (const Shelf& shelf : shelves) {
    double state = 0;
    for (double& sample : response) {
      const double in = sample;
      sample += state;
      state = shelf.pole * sample - shelf.zero * in;
    }
  }
  double energy = 0;
  for (const double sample : response) energy += sample * sample;
  return static_cast<float>(std::sqrt(energy));
}

/// A higher rate spreads the power over more that cannot be heard.
float whiteGain(int rate) {
  return std::sqrt(static_cast<float>(rate) / kReferenceRate);
}

class Noise final : public KernelOf<Noise> {
 public:
  explicit Noise(const UnitSetup& setup)
      : Noise(setup, shelvesFor(setup.choice(kSettings["color"]), setup.format.rate)) {}

  void process(Run& run) noexcept override {
    float* rows = run.out[0].rows;
    const Words stream = streamsOf<Noise>(run);
    Words index = loadWords(run.state, 0);
    const Vec gain = splat(gain_);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      store(randomAt(stream, index) * gain, rows, i);
      index = index + hn::Set(kWords, 1);
    }
    storeWords(index, run.state, 0);

    int stateRow = 1;
    for (const Shelf shelf : shelves_) {
      Vec state = load(run.state, stateRow);
      for (int i = 0; i < run.frames; ++i) {
        const Vec in = load(rows, i);
        const Vec out = in + state;
        state = hn::MulSub(splat(shelf.pole), out, splat(shelf.zero) * in);
        store(out, rows, i);
      }
      store(state, run.state, stateRow++);
    }
    amplify(rows, run.frames, run.in[kInputs["amp"]]);
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  /// Filtered noise has Gaussian peaks. At a third of white's RMS level they stay within 1.
  static constexpr float kColoredLevel = 1.0F / 3;

  Noise(const UnitSetup& setup, std::vector<Shelf> shelves)
      : KernelOf({.stateRows = 1 + static_cast<int>(shelves.size())}),
        shelves_(std::move(shelves)),
        gain_(shelves_.empty() ? whiteGain(setup.format.rate)
                               : kColoredLevel / noiseGain(shelves_, setup.format.rate)),
        seed_(setup.seed) {}

  std::vector<Shelf> shelves_;
  float gain_;
  std::uint32_t seed_;
};

}  // namespace

UnitType describeNoise() {
  return {.name = "noise",
          .place = 70,
          .help =
              "Noise that differs from node to node and from note to note, and is the same in "
              "every render.",
          .inputs = kInputs,
          .outputs = {{"out",
                       "white is uniform from -1 to 1 at 48 kHz, and as loud to the ear at any "
                       "rate; the others have an RMS level of 0.19"}},
          .settings = kSettings,
          .make = Noise::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
