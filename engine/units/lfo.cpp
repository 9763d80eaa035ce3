#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/lfo.cpp"
#include <hwy/foreach_target.h>

#include "engine/simd/random-inl.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Lfo final : public KernelOf<Lfo> {
 public:
  explicit Lfo(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows, .isPersonal = setup.choice<Shape>(0) == Shape::kRandom}),
        rate_(static_cast<float>(setup.format.rate)),
        shape_(setup.choice<Shape>(0)),
        seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz = transpose(rows, run.frames, run.in[kFreq], run.in[kPitch]);
    const Words stream = streamOf(run.voices->serial.data(), seed_);
    Words phase = loadWords(run.state, kPhaseRow);
    Vec turns = load(run.state, kTurnsRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec cycles = toCycles(phase);
      const Vec value = wave(cycles + load(run.in[kPhase], i), turns, stream);
      store(value * load(run.in[kAmp], i), run.out[0].rows, i);
      const Vec step = cyclesPerFrame(load(hertz, i), rate_);
      phase = phase + toPhase(step);
      turns = turns + countWraps(cycles, toCycles(phase), step);
    }
    storeWords(phase, run.state, kPhaseRow);
    // Past 2^24 a float would stop counting, and the random shape would freeze.
    store(hn::IfThenElseZero(hn::Abs(turns) < splat(0x1p23F), turns), run.state, kTurnsRow);
  }

 private:
  enum Input : std::uint8_t { kFreq, kPitch, kPhase, kAmp };
  enum StateRow : std::uint8_t { kPhaseRow, kTurnsRow, kStateRows };
  enum class Shape : std::uint8_t { kSine, kTriangle, kSaw, kSquare, kRandom };

  [[nodiscard]] HWY_INLINE Vec wave(Vec cycles, Vec turns, Words stream) const {
    switch (shape_) {
      case Shape::kTriangle: return splat(4) * foldToQuarter(cycles);
      case Shape::kSaw: return splat(2) * (cycles - hn::Floor(cycles + splat(0.5F)));
      case Shape::kSquare:
        return hn::IfThenElse(cycles - hn::Floor(cycles) < splat(0.5F), splat(1), splat(-1));
      case Shape::kRandom:
        return randomAt(stream, hn::BitCast(kWords, hn::NearestInt(turns + hn::Floor(cycles))));
      case Shape::kSine: break;
    }
    return sine(cycles);
  }

  float rate_;
  Shape shape_;
  std::uint32_t seed_;
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& lfoUnit() {
  static const UnitType kType{
      .name = "lfo",
      .help =
          "A slow wave for modulation, with exact corners and no band-limiting. In an "
          "instrument it starts with each note; in /main it runs freely.",
      .inputs = {{"freq", 1, {}, "Hz"},
                 {"pitch", 0, {}, "semitones on top of freq"},
                 {"phase", 0, {}, "cycles added to the phase"},
                 {"amp", 1, {}, "peak level"}},
      .outputs = {{"out", "the wave, from -amp to amp"}},
      .settings = {{"shape",
                    {"sine", "triangle", "saw", "square", "random"},
                    0,
                    {},
                    "random holds a new value for each cycle"}},
      .makeKernel = POLEBANK_KERNEL(Lfo)};
  return kType;
}

}  // namespace polebank
#endif
