#include <hwy/foreach_target.h>

#include <cmath>

#include "engine/refusal.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"amp", 1, {}, "what it is multiplied by"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"channel",
     {},
     0,
     {0, limits::kMaxChannels - 1},
     "counted from 0; one that is not there is silent"},
});

class Input final : public KernelOf<Input> {
 public:
  explicit Input(const UnitSetup& setup)
      : environment_(setup.environment),
        channel_(setup.choice(kSettings["channel"])),
        channels_(setup.format.inputs) {
    if (const double given = setup.settings[kSettings["channel"]]; given != channel_) {
      throw Refusal("channel must be a whole number, not {}", given);
    }
  }

  void process(Run& run) noexcept override {
    Output& out = run.out[0];
    if (channel_ >= channels_ || environment_->input.empty()) {
      store(zero(), out.rows);
      out.steady = true;
      return;
    }
    const Frame first =
        environment_->origin + static_cast<Frame>(run.time) - environment_->firstInputFrame;
    for (int i = 0; i < run.frames; ++i) {
      const float sample = environment_->input[(first + i) * channels_ + channel_];
      // Another program's NaN must not get into our filters.
      store(splat(std::abs(sample) < limits::kMaxValue ? sample : 0), out.rows, i);
    }
    amplify(out.rows, run.frames, run.in[kInputs["amp"]]);
  }

 private:
  const Environment* environment_;
  int channel_;
  int channels_;
};

}  // namespace

UnitType describeInput() {
  return {.name = "input",
          .place = 74,
          .help = "One channel of the device's `--inputs`, or of the file of `render --input`.",
          .inputs = kInputs,
          .outputs = {{"out", "what comes in"}},
          .settings = kSettings,
          .make = Input::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
