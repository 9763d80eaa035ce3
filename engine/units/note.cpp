
#include <hwy/foreach_target.h>

#include "engine/units/built_in.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

using note_port::kInputs;
using note_port::kOutputs;

class Note final : public KernelOf<Note> {
 public:
  explicit Note(const UnitSetup& setup) : seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const auto glided = [struck = voiceRow(run, &VoicePack::key)](Vec glide) {
      return struck + glide;
    };
    const Signal key = map(rows.data(), run.frames, glided, run.in[kInputs["glide"]]);
    Rows velocityRows;
    const Signal velocity = velocityOf(run, velocityRows.data());
    const auto pitch = [](Vec keys, Vec bend) { return keys - splat(kKeyOfA4) + bend; };
    const auto freq = [&](Vec keys, Vec bend) { return splat(440) * ratioOf(pitch(keys, bend)); };

    mapTo(run.out[kOutputs["pitch"]], run.frames, pitch, key, run.in[kInputs["bend"]]);
    mapTo(run.out[kOutputs["freq"]], run.frames, freq, key, run.in[kInputs["bend"]]);
    mapTo(run.out[kOutputs["key"]], run.frames, Unchanged{}, key);
    mapTo(run.out[kOutputs["velocity"]], run.frames, Unchanged{}, velocity);
    mapTo(run.out[kOutputs["amp"]], run.frames, [](Vec v) { return v * v; }, velocity);
    mapTo(run.out[kOutputs["pressure"]], run.frames, Unchanged{}, run.in[kInputs["pressure"]]);
    mapTo(run.out[kOutputs["timbre"]], run.frames, Unchanged{}, run.in[kInputs["timbre"]]);
    mapTo(run.out[kOutputs["wheel"]], run.frames, Unchanged{}, run.in[kInputs["wheel"]]);
    if (Output& random = run.out[kOutputs["random"]]; random.wanted) {
      store(randomAt(streamsOf<Note>(run), hn::Zero(kWords)), random.rows);
      random.steady = true;
    }
    if (run.out[kOutputs["gate"]].wanted) writeGate(run, run.out[kOutputs["gate"]]);
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  static constexpr float kKeyOfA4 = 69;

  static Signal velocityOf(const Run& run, float* rows) {
    const Vec toGo = voiceRow(run, &VoicePack::velocityArrivesAt) - splat(run.time);
    const Vec velocity = voiceRow(run, &VoicePack::velocity);
    store(velocity, rows);
    if (!any(toGo > zero())) return {rows, 0};
    const Vec slope = voiceRow(run, &VoicePack::velocitySlope);
    for (int i = 0; i < run.frames; ++i) {
      const Vec left = hn::Max(toGo - splat(static_cast<float>(i)), zero());
      store(hn::NegMulAdd(slope, left, velocity), rows, i);
    }
    return {rows, kLanes};
  }

  static void writeGate(const Run& run, Output& gate) {
    const Vec openFrames = voiceRow(run, &VoicePack::releasesAt) - splat(run.time);
    const Vec untilRetrigger = voiceRow(run, &VoicePack::retriggersAt) - splat(run.time);
    const Vec frames = splat(static_cast<float>(run.frames));
    const Mask closes =
        hn::Or(openFrames < frames, hn::And(untilRetrigger >= zero(), untilRetrigger < frames));
    gate.steady = !any(hn::And(openFrames > zero(), closes));
    for (int i = 0; i < (gate.steady ? 1 : run.frames); ++i) {
      const Vec frame = splat(static_cast<float>(i));
      store(oneIf(hn::And(frame < openFrames, frame != untilRetrigger)), gate.rows, i);
    }
  }

  std::uint32_t seed_;
};

}  // namespace

UnitType describeNote() {
  return {.name = "note",
          .place = 200,
          .help =
              "Built into every instrument: the note that this voice plays. In /main it is an A4 "
              "at velocity 1, held for ever.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .make = Note::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
