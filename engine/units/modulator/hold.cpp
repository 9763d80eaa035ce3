#include <hwy/foreach_target.h>

#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"trigger", 0, {}, "takes a sample as it rises above 0"},
    {"reset", 0, {}, "a trigger that goes back to 0, before any sample of the same moment"},
});
constexpr auto kModes = tableOf({"sample", "track", "sum"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"mode", kModes, 0, {}, "track follows in while trigger is above 0; sum adds the samples up"},
});

class Hold final : public KernelOf<Hold> {
 public:
  explicit Hold(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}), mode_(setup.choice(kSettings["mode"])) {}

  void process(Run& run) noexcept override {
    const Signal in = run.in[kInputs["in"]];
    const Signal triggers = run.in[kInputs["trigger"]];
    const Signal resets = run.in[kInputs["reset"]];
    const bool tracks = mode_ == kModes["track"];
    const bool sums = mode_ == kModes["sum"];
    Output& out = run.out[0];
    out.steady = allSteady(triggers, resets) && (!tracks || in.steady());

    Gate trigger(run.state, kTriggerRow);
    Gate reset(run.state, kResetRow);
    Vec held = load(run.state, kHeldRow);
    bool changes = false;
    for (int i = 0; i < (out.steady ? 1 : run.frames); ++i) {
      const Mask rises = trigger.risesAt(load(triggers, i));
      const Mask clears = reset.risesAt(load(resets, i));
      const Mask takes = tracks ? trigger.isOpen() : rises;
      held = hn::IfThenZeroElse(clears, held);
      held = hn::IfThenElse(takes, sums ? held + load(in, i) : load(in, i), held);
      changes = changes || any(hn::Or(takes, clears));
      store(held, out.rows, i);
    }
    out.steady = out.steady || !changes;
    trigger.save(run.state, kTriggerRow);
    reset.save(run.state, kResetRow);
    store(held, run.state, kHeldRow);
  }

 private:
  enum StateRow : std::uint8_t { kTriggerRow, kResetRow, kHeldRow, kStateRows };

  int mode_;
};

}  // namespace

UnitType describeHold() {
  return {.name = "hold",
          .place = 163,
          .help = "Sample and hold, track and hold, or a counter.",
          .inputs = kInputs,
          .outputs = {{"out", "what it holds, which is 0 until the first trigger"}},
          .settings = kSettings,
          .make = Hold::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
