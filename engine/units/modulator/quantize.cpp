#include <hwy/foreach_target.h>

#include <vector>

#include "engine/dsp/scales.h"
#include "engine/refusal.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "semitones, or a degree of the scale"},
    {"root", 0, {}, "semitones at which the scale begins: for a pitch input 0 is A and 3 is C"},
});
constexpr auto kModes = tableOf({"nearest", "degree"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"scale", kScaleNames, 0, {}, "the notes to keep to"},
    {"notes", {}, 0, {-128, 128}, "a scale of your own, in semitones above the root", 128},
    {"octave", {}, 12, {0.01F, 128}, "semitones after which those notes repeat"},
    {"mode", kModes, 0, {}, "degree counts notes from the root, where nearest counts semitones"},
});

class Quantize final : public KernelOf<Quantize> {
 public:
  explicit Quantize(const UnitSetup& setup)
      : octave_(static_cast<float>(setup.settings[kSettings["octave"]])),
        countsDegrees_(setup.choice(kSettings["mode"]) == kModes["degree"]),
        notes_(setup.list.empty() ? namedScale(setup.choice(kSettings["scale"]))
                                  : scaleOf(setup.list, octave_)) {
    if (setup.list.empty() && octave_ != 12) throw Refusal("another octave needs notes of its own");
    if (!setup.list.empty() && setup.choice(kSettings["scale"]) != kScaleNames["chromatic"]) {
      throw Refusal("give either a scale or notes, not both");
    }
    notes_.push_back(notes_.front() + octave_);
  }

  void process(Run& run) noexcept override {
    const Signal in = run.in[kInputs["in"]];
    const Signal roots = run.in[kInputs["root"]];
    Output& out = run.out[0];
    out.steady = allSteady(in, roots);
    for (int i = 0; i < (out.steady ? 1 : run.frames); ++i) {
      const Vec root = load(roots, i);
      store(root + (countsDegrees_ ? atDegree(load(in, i)) : nearestTo(load(in, i) - root)),
            out.rows, i);
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Vec nearestTo(Vec semitones) const {
    const Vec base =
        hn::Floor((semitones - splat(notes_.front())) / splat(octave_)) * splat(octave_);
    const Vec within = semitones - base;
    Vec note = splat(notes_.front());
    for (std::size_t i = 1; i < notes_.size(); ++i) {
      note =
          hn::IfThenElse(within > splat((notes_[i - 1] + notes_[i]) / 2), splat(notes_[i]), note);
    }
    return base + note;
  }

  [[nodiscard]] HWY_INLINE Vec atDegree(Vec degree) const {
    const Vec count = splat(static_cast<float>(notes_.size() - 1));
    const Vec whole = hn::Floor(degree + splat(0.5F));
    const Vec octaves = hn::Floor(whole / count);
    const Vec within = hn::NegMulAdd(octaves, count, whole);
    Vec note = splat(notes_.front());
    for (std::size_t i = 1; i < notes_.size(); ++i) {
      note = hn::IfThenElse(within >= splat(static_cast<float>(i)), splat(notes_[i]), note);
    }
    return hn::MulAdd(octaves, splat(octave_), note);
  }

  float octave_;
  bool countsDegrees_;
  std::vector<float> notes_;  ///< ending with the first of the next octave
};

}  // namespace

UnitType describeQuantize() {
  return {.name = "quantize",
          .place = 167,
          .help = "Moves a pitch to the nearest note of a scale, or of two as near to the lower.",
          .inputs = kInputs,
          .outputs = {{"out", "semitones"}},
          .settings = kSettings,
          .make = Quantize::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
