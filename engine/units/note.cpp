#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/note.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Note final : public KernelOf<Note> {
 public:
  explicit Note(const UnitSetup& /*setup*/) {}

  void process(Run& run) noexcept override {
    using namespace note_port;
    Rows rows;
    const Signal key = map(
        rows.data(), run.frames, [](Vec struck, Vec glide) { return struck + glide; },
        Signal{run.voices->key.data()}, run.in[kGlideIn]);
    Rows velocityRows;
    const Signal velocity = velocityOf(run, velocityRows.data());
    const auto pitch = [](Vec keys, Vec bend) { return keys - splat(kKeyOfA4) + bend; };
    const auto freq = [&](Vec keys, Vec bend) { return splat(440) * ratioOf(pitch(keys, bend)); };

    mapTo(run.out[kPitch], run.frames, pitch, key, run.in[kBendIn]);
    mapTo(run.out[kFreq], run.frames, freq, key, run.in[kBendIn]);
    mapTo(run.out[kKey], run.frames, Unchanged{}, key);
    mapTo(run.out[kVelocity], run.frames, Unchanged{}, velocity);
    mapTo(run.out[kAmp], run.frames, [](Vec v) { return v * v; }, velocity);
    mapTo(run.out[kPressure], run.frames, Unchanged{}, run.in[kPressureIn]);
    mapTo(run.out[kTimbre], run.frames, Unchanged{}, run.in[kTimbreIn]);
    if (run.out[kGate].wanted) writeGate(run, run.out[kGate]);
  }

 private:
  static constexpr float kKeyOfA4 = 69;

  static Signal velocityOf(const Run& run, float* rows) {
    const Vec toGo = load(run.voices->velocityArrivesAt.data()) - splat(run.time);
    if (!any(toGo > zero())) return {run.voices->velocity.data()};
    const Vec slope = load(run.voices->velocitySlope.data());
    for (int i = 0; i < run.frames; ++i) {
      const Vec left = hn::Max(toGo - splat(static_cast<float>(i)), zero());
      store(hn::NegMulAdd(slope, left, load(run.voices->velocity.data())), rows, i);
    }
    return {rows, kLanes};
  }

  static void writeGate(const Run& run, Output& gate) {
    const Vec openFrames = load(run.voices->releasesAt.data()) - splat(run.time);
    const Vec untilRetrigger = load(run.voices->retriggersAt.data()) - splat(run.time);
    const Vec frames = splat(static_cast<float>(run.frames));
    const Mask closes =
        hn::Or(openFrames < frames, hn::And(untilRetrigger >= zero(), untilRetrigger < frames));
    gate.steady = !any(hn::And(openFrames > zero(), closes));
    for (int i = 0; i < (gate.steady ? 1 : run.frames); ++i) {
      const Vec frame = splat(static_cast<float>(i));
      store(oneIf(hn::And(frame < openFrames, frame != untilRetrigger)), gate.rows, i);
    }
  }
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& noteUnit() {
  static const UnitType kType{
      .name = "note",
      .help =
          "Built into every instrument: the note that this voice plays. In /main it is an A4 "
          "at velocity 1, held for ever.",
      .inputs = {{"bend", 0, {}, "semitones added to pitch and freq"},
                 {"pressure", 0, {}, "passed to the output of that name"},
                 {"timbre", 0, {}, "passed to the output of that name"},
                 {"glide",
                  0,
                  {},
                  "semitones added to key too; a voice's own when it slides to another note"}},
      .outputs = {{"pitch", "semitones from A4, bend included"},
                  {"freq", "the same in Hz"},
                  {"key", "the key without bend; 69 is A4"},
                  {"gate", "1 while the note is held, for at least one frame, then 0"},
                  {"velocity", "0 to 1"},
                  {"amp", "the velocity squared, which suits a gain"},
                  {"pressure", "how hard the key is pressed"},
                  {"timbre", "a third dimension of expression"}},
      .settings = {},
      .makeKernel = POLEBANK_KERNEL(Note)};
  return kType;
}

}  // namespace polebank
#endif
