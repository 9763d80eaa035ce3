#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kIndexRange{0, 7};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal at index 0"},
    {"b", 0, {}, "at 1"},
    {"c", 0, {}, "at 2"},
    {"d", 0, {}, "at 3"},
    {"e", 0, {}, "at 4"},
    {"f", 0, {}, "at 5"},
    {"g", 0, {}, "at 6"},
    {"h", 0, {}, "at 7"},
    {"index", 0, kIndexRange, "which one to give out"},
});
constexpr auto kModes = tableOf({"switch", "mix"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"mode", kModes, 0, {}, "switch rounds the index down; mix fades from one to the next"},
});

class Select final : public KernelOf<Select> {
 public:
  explicit Select(const UnitSetup& setup)
      : mixes_(setup.choice(kSettings["mode"]) == kModes["mix"]) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const auto toPlace = [mixes = mixes_](Vec index) {
      index = hn::IfThenElseZero(index > zero(), hn::Min(index, splat(kIndexRange.high)));
      return mixes ? index : hn::Floor(index);
    };
    const Signal places = map(rows.data(), run.frames, toPlace, run.in[kInputs["index"]]);
    Vec least = load(places, 0);
    Vec most = least;
    for (int i = 1; !places.steady() && i < run.frames; ++i) {
      least = hn::Min(least, load(places, i));
      most = hn::Max(most, load(places, i));
    }
    const auto first = static_cast<int>(hn::GetLane(hn::MinOfLanes(kFloats, least)));
    const auto last = static_cast<int>(hn::GetLane(hn::MaxOfLanes(kFloats, hn::Ceil(most))));

    Output& out = run.out[0];
    out.steady = places.steady();
    for (int port = first; port <= last; ++port) out.steady = out.steady && run.in[port].steady();
    for (int i = 0; i < (out.steady ? 1 : run.frames); ++i) {
      Vec sum = zero();
      for (int port = first; port <= last; ++port) {
        const Vec weight = splat(1) - hn::Abs(load(places, i) - splat(static_cast<float>(port)));
        sum = hn::IfThenElse(weight > zero(), hn::MulAdd(weight, load(run.in[port], i), sum), sum);
      }
      store(sum, out.rows, i);
    }
  }

 private:
  bool mixes_;
};

}  // namespace

UnitType describeSelect() {
  return {.name = "select",
          .place = 166,
          .help = "Picks one of eight signals or values, or fades along them.",
          .inputs = kInputs,
          .outputs = {{"out", "the one picked"}},
          .settings = kSettings,
          .make = Select::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
