// Reads the two tables that suit the pitch and fades between them; engine/dsp/wavetable_design.h
// lays them out. The cost is the same at every pitch, and is nearly all in gathering the points.
#if defined(POLEBANK_UNITS_OSCILLATOR_WAVETABLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_WAVETABLE_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_WAVETABLE_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_WAVETABLE_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include "engine/dsp/wavetable_design.h"
#include "engine/units/oscillator/series_method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Wavetable final : public SeriesMethod {
 public:
  explicit Wavetable(const Options& options)
      : SeriesMethod(options),
        design_(
            designWavetables({options.series(WavetableDesign::kMostHarmonics), options.quality})),
        stop_(static_cast<float>(Band(options.rate).stop)),
        fade_(Band(options.rate)) {}

 private:
  using Indices = hn::Vec<hn::ScalableTag<std::int32_t>>;

  struct Table {
    Indices start;
    Words bits;
    Vec level;
  };

  void sum(const Controls& controls, const Rows& phases, float* out) const noexcept override {
    std::array<Table, 2> tables = choose(load(controls.step, 0));
    for (int i = 0; i < controls.frames; ++i) {
      if (i > 0 && !controls.step.steady()) tables = choose(load(controls.step, i));
      const Words phase = loadWords(phases.data(), i);
      store(read(tables[0], phase) + read(tables[1], phase), out, i);
    }
  }

  /// The richest table that is safe at this pitch, and the one below it.
  [[nodiscard]] HWY_INLINE std::array<Table, 2> choose(Vec step) const {
    constexpr float kLast = WavetableDesign::kLevels - 1;
    const Vec room = splat(stop_) / hn::Max(hn::Abs(step), splat(1e-9F));
    const Vec place = hn::Log2(kFloats, room) * splat(WavetableDesign::kLevelsPerOctave);
    // Written so that a NaN becomes 0, and never an index.
    const Vec held = hn::IfThenElseZero(place > zero(), hn::Min(place, splat(kLast)));
    const Vec lower = hn::Min(hn::Floor(held), splat(kLast - 1));
    const Vec level = fade_.levelAt(step);
    const auto tableAt = [&](Vec number, Vec share) {
      const Indices index = hn::ConvertTo(kInts, number);
      return Table{hn::GatherIndex(kInts, design_->starts.data(), index),
                   hn::BitCast(kWords, hn::GatherIndex(kInts, design_->bits.data(), index)),
                   share * level};
    };
    // The fundamental is in every table but the silent one, and fades by itself.
    const Vec share = hn::IfThenElse(lower == zero(), splat(1), smoothStep(held - lower));
    return {tableAt(lower, splat(1) - share), tableAt(lower + splat(1), share)};
  }

  [[nodiscard]] HWY_INLINE Vec read(const Table& table, Words phase) const {
    const Indices at =
        table.start + hn::BitCast(kInts, phase >> (hn::Set(kWords, 32) - table.bits));
    const Vec x = toCycles(phase << table.bits);
    const float* points = design_->points.data();
    const Vec middle = hn::GatherIndex(kFloats, points + 1, at);
    const Vec before = hn::GatherIndex(kFloats, points, at) - middle;
    const Vec after = hn::GatherIndex(kFloats, points + 2, at) - middle;
    const Vec rest = splat(1) - x;
    const Vec bow = hn::MulAdd(before, rest * rest, after * x * x);
    return hn::MulAdd(bow, splat(0.5F), middle) * table.level;
  }

  std::shared_ptr<const WavetableDesign> design_;
  float stop_;
  HarmonicFade fade_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
