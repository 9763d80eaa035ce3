// Fades between two cycles for the position, and between two levels of each for the pitch. Where to
// read is worked out across voices. The four points of a spline lie side by side, so each voice
// then loads them whole: gathering them would cost as much for one voice as for a full pack.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>

#include "engine/dsp/band.h"
#include "engine/dsp/cycle_design.h"
#include "engine/simd/phase-inl.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 440, {}, "Hz"},
    {"pitch", 0, {}, "semitones added to freq"},
    {"position", 0, {0, 1}, "from the file's first cycle to its last, fading between them"},
    {"amp", 1, {}, "what it is multiplied by"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    fileSetting("a wavetable: cycles of 2,048 frames in a row, or one cycle of any length"),
});

class Table final : public KernelOf<Table> {
 public:
  explicit Table(const UnitSetup& setup)
      : KernelOf({.stateRows = 1}),
        cycles_(setup.file ? setup.file->cycles : nullptr),
        rate_(static_cast<float>(setup.format.rate)),
        stopHertz_(static_cast<float>(Band(setup.format.rate).stop) * rate_) {}

  void process(Run& run) noexcept override {
    float* out = run.out[0].rows;
    std::fill_n(out, run.frames * kLanes, 0.0F);
    if (!cycles_) return;

    std::array<Rows, 4> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal levels =
        map(rows[1].data(), run.frames, [this](Vec each) { return levelAt(each); }, hertz);
    const Signal cycles = map(
        rows[2].data(), run.frames,
        [last = static_cast<float>(cycles_->count - 1)](Vec position) {
          return within(position * splat(last), last);
        },
        run.in[kInputs["position"]]);
    Rows& phases = rows[3];
    Words phase = loadWords(run.state, 0);
    for (int i = 0; i < run.frames; ++i) {
      storeWords(phase, phases.data(), i);
      phase = phase + toPhase(cyclesPerFrame(load(hertz, i), rate_));
    }
    storeWords(phase, run.state, 0);

    for (const Segment& segment : run.segments) {
      for (int lane = segment.first; lane < segment.first + segment.count; ++lane) {
        for (int i = 0; i < run.frames; ++i) {
          out[i * kLanes + lane] =
              read(levels.row(i)[lane], cycles.row(i)[lane],
                   std::bit_cast<std::uint32_t>(phases.floats[i * kLanes + lane]));
        }
      }
    }
    amplify(out, run.frames, run.in[kInputs["amp"]]);
  }

 private:
  /// Written so that a NaN becomes 0, and never an index.
  HWY_INLINE static Vec within(Vec place, float last) {
    return hn::IfThenElseZero(place > zero(), hn::Min(place, splat(last)));
  }

  /// Both of the levels around it hold nothing that could fold back into the audible band.
  [[nodiscard]] HWY_INLINE Vec levelAt(Vec hertz) const {
    const Vec room = splat(stopHertz_) / hn::Max(hn::Abs(hertz), splat(1e-3F));
    const Ints logarithm = hn::BitCast(kInts, room) - hn::BitCast(kInts, splat(1));
    return within(
        hn::ConvertTo(kFloats, logarithm) * splat(CycleDesign::kLevelsPerOctave * 0x1p-23F),
        CycleDesign::kLevels - 1);
  }

  [[nodiscard]] HWY_INLINE float read(float level, float cycle, std::uint32_t phase) const {
    // The weights of a cubic B-spline's four points, in rising powers of the fraction.
    alignas(16) static constexpr std::array<std::array<float, CycleDesign::kSplinePoints>, 4>
        kBasis{{{1.0F / 6, 4.0F / 6, 1.0F / 6, 0},
                {-0.5F, 0, 0.5F, 0},
                {0.5F, -1, 0.5F, 0},
                {-1.0F / 6, 0.5F, -0.5F, 1.0F / 6}}};
    constexpr hn::CappedTag<float, CycleDesign::kSplinePoints> kFour;

    const int lower = std::min(static_cast<int>(level), CycleDesign::kLevels - 2);
    const float upperShare = level - static_cast<float>(lower);
    const int first = static_cast<int>(cycle);
    const int second = std::min(first + 1, cycles_->count - 1);
    const auto secondShare = hn::Set(kFour, cycle - static_cast<float>(first));
    auto sum = hn::Zero(kFour);
    for (int upper = 0; upper < 2; ++upper) {
      const auto [start, stride, bits] = cycles_->levels[lower + upper];
      const float* points = cycles_->points.data() + start + (phase >> (32 - bits));
      const auto x = hn::Set(kFour, static_cast<float>(phase << bits) / kFullCycle);
      const auto share = hn::Set(kFour, upper == 1 ? upperShare : 1 - upperShare);
      for (int i = 0; i < CycleDesign::kSplinePoints; i += static_cast<int>(hn::Lanes(kFour))) {
        auto weight = hn::Load(kFour, &kBasis[3][i]);
        for (int power = 2; power >= 0; --power) {
          weight = hn::MulAdd(weight, x, hn::Load(kFour, &kBasis[power][i]));
        }
        const auto from = hn::LoadU(kFour, &points[first * stride + i]);
        const auto to = hn::LoadU(kFour, &points[second * stride + i]);
        sum = hn::MulAdd(hn::MulAdd(to - from, secondShare, from), weight * share, sum);
      }
    }
    return hn::GetLane(hn::SumOfLanes(kFour, sum));
  }

  std::shared_ptr<const CycleDesign> cycles_;
  float rate_;
  float stopHertz_;
};

}  // namespace

UnitType describeTable() {
  return {.name = "table",
          .place = 55,
          .help = "A band-limited wavetable oscillator, which sweeps through the cycles of a file.",
          .inputs = kInputs,
          .outputs = {{"out", "the wave, at the file's own level"}},
          .settings = kSettings,
          .make = Table::make,
          .fileUse = [](std::span<const double> /*settings*/) { return FileUse::kCycles; }};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
