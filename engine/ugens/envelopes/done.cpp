// The UGens that free or pause a node, and those that ask whether another UGen is done.
#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

constexpr int kPausesSelf = 1;
constexpr int kFreesSelf = 2;

void passOnFirstInput(const UgenRun& run) {
  std::copy_n(run.in(0).rows, run.pass.width, run.steady());
}

class DoneFlag final : public Ugen {
 public:
  explicit DoneFlag(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    if (const float* flags = run.doneFlags(0); flags != nullptr) {
      std::copy_n(flags, run.pass.width, run.steady());
    } else {
      std::fill_n(run.steady(), run.pass.width, 0.0F);
    }
  }
};

/// The variant is the done action.
class EndWhenDone final : public Ugen {
 public:
  explicit EndWhenDone(const UgenSetup& setup)
      : Ugen({.stateRows = 1, .hasEffect = true}), action_(static_cast<float>(setup.variant)) {}

  /// An envelope whose gate has not yet opened says that it is done, and that does not count.
  void start(UgenRun& run) const noexcept override {
    passOnFirstInput(run);
    const float* flags = run.doneFlags(0);
    if (flags != nullptr) std::copy_n(flags, run.pass.width, run.state);
  }

  void process(UgenRun& run) const noexcept override {
    passOnFirstInput(run);
    const float* flags = run.doneFlags(0);
    if (flags == nullptr) return;
    for (const int lane : run.active()) {
      if (std::exchange(run.stateAt(0, lane), flags[lane]) < flags[lane]) {
        run.finish(lane, action_);
      }
    }
  }

 private:
  float action_;
};

/// The variant is the done action, or 0 to free the node that the second input names.
class EndOnTrigger final : public Ugen {
 public:
  explicit EndOnTrigger(const UgenSetup& setup)
      : Ugen({.stateRows = 1, .hasEffect = true}), action_(static_cast<float>(setup.variant)) {}

  void start(UgenRun& run) const noexcept override { passOnFirstInput(run); }

  void process(UgenRun& run) const noexcept override {
    passOnFirstInput(run);
    for (const int lane : run.active()) {
      const float trigger = run.value(0, lane);
      if (std::exchange(run.stateAt(0, lane), trigger) > 0 || !(trigger > 0)) continue;
      if (action_ > 0) {
        run.finish(lane, action_);
      } else {
        run.tell(lane, SynthNews::Kind::kFreeNode, wholePart(run.value(1, lane)));
      }
    }
  }

 private:
  float action_;
};

/// It takes the node to be running at first.
class PauseNode final : public Ugen {
 public:
  explicit PauseNode(const UgenSetup& /*setup*/) : Ugen({.stateRows = 1, .hasEffect = true}) {}

  void start(UgenRun& run) const noexcept override {
    std::fill_n(run.state, run.pass.width, 1.0F);
    passOnFirstInput(run);
  }

  void process(UgenRun& run) const noexcept override {
    passOnFirstInput(run);
    for (const int lane : run.active()) {
      const std::array runs{run.value(0, lane) == 0 ? 0.0F : 1.0F};
      if (std::exchange(run.stateAt(0, lane), runs[0]) == runs[0]) continue;
      run.tell(lane, SynthNews::Kind::kRunNode, wholePart(run.value(1, lane)), {}, runs);
    }
  }
};

}  // namespace

UgenTypes describeDoneUgens() {
  constexpr std::string_view kLate =
      "It acts by way of the control thread, a few milliseconds later, and the node fades.";
  return {{"Done", "k", 1, 1, makeUgen<DoneFlag>},
          {"FreeSelfWhenDone", "k", 1, 1, makeUgen<EndWhenDone>, kFreesSelf},
          {"PauseSelfWhenDone", "k", 1, 1, makeUgen<EndWhenDone>, kPausesSelf},
          {"FreeSelf", "k", 1, 1, makeUgen<EndOnTrigger>, kFreesSelf},
          {"PauseSelf", "k", 1, 1, makeUgen<EndOnTrigger>, kPausesSelf},
          {"Free", "k", 2, 1, makeUgen<EndOnTrigger>, 0, kLate},
          {"Pause", "k", 2, 1, makeUgen<PauseNode>, 0, kLate}};
}

}  // namespace polebank
