// The UGens that tell a Synth about the server, and those that stand for a mouse and keyboard.
#include <cstdint>
#include <numbers>

#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

class ServerFact final : public Ugen {
 public:
  enum Variant : std::uint8_t {
    kSampleRate,
    kSampleDur,
    kControlRate,
    kControlDur,
    kRadiansPerSample,
    kBlockSize,
    kOutputs,
    kInputs,
    kAudioBuses,
    kControlBuses,
    kBuffers,
    kSubsampleOffset,
    kRunningSynths,
    kNodeId,
    kFirstInput,
    kSecondInput
  };

  explicit ServerFact(const UgenSetup& setup)
      : Ugen({}), variant_(setup.variant), value_(static_cast<float>(constantFor(setup))) {}

  void process(UgenRun& run) const noexcept override {
    float* const row = run.steady();
    for (int lane = 0; lane < run.pass.width; ++lane) row[lane] = valueFor(run, lane);
  }

 private:
  static double constantFor(const UgenSetup& setup) {
    const double rate = setup.format.rate;
    switch (setup.variant) {
      case kSampleRate: return rate;
      case kSampleDur: return 1 / rate;
      case kControlRate: return rate / kSliceFrames;
      case kControlDur: return kSliceFrames / rate;
      case kRadiansPerSample: return 2 * std::numbers::pi / rate;
      case kBlockSize: return kSliceFrames;
      case kOutputs: return setup.format.channels;
      case kInputs: return setup.format.inputs;
      case kAudioBuses: return AudioBuses::kCount;
      case kControlBuses: return ControlBuses::kCount;
      case kBuffers: return World::kBufferCount;
      case kSubsampleOffset: return 0.5;  // what scsynth gives for a start on a frame
      default: return 0;
    }
  }

  [[nodiscard]] float valueFor(const UgenRun& run, int lane) const {
    switch (variant_) {
      case kRunningSynths: return static_cast<float>(run.pass.world.runningSynths.load());
      case kNodeId: return static_cast<float>(run.pass.synths.nodes[lane]);
      case kFirstInput: return run.value(0, lane);
      case kSecondInput: return run.value(1, lane);
      default: return value_;
    }
  }

  int variant_;
  float value_;
};

}  // namespace

UgenTypes describeServerUgens() {
  constexpr auto kMake = makeUgen<ServerFact>;
  constexpr std::string_view kNoMouse = "There is no mouse, so it stays at `minval`.";
  return {{"SampleRate", "i", 0, 1, kMake, ServerFact::kSampleRate},
          {"SampleDur", "i", 0, 1, kMake, ServerFact::kSampleDur},
          {"ControlRate", "i", 0, 1, kMake, ServerFact::kControlRate},
          {"ControlDur", "i", 0, 1, kMake, ServerFact::kControlDur},
          {"RadiansPerSample", "i", 0, 1, kMake, ServerFact::kRadiansPerSample},
          {"BlockSize", "i", 0, 1, kMake, ServerFact::kBlockSize},
          {"NumOutputBuses", "i", 0, 1, kMake, ServerFact::kOutputs},
          {"NumInputBuses", "i", 0, 1, kMake, ServerFact::kInputs},
          {"NumAudioBuses", "i", 0, 1, kMake, ServerFact::kAudioBuses},
          {"NumControlBuses", "i", 0, 1, kMake, ServerFact::kControlBuses},
          {"NumBuffers", "i", 0, 1, kMake, ServerFact::kBuffers},
          {"SubsampleOffset", "i", 0, 1, kMake, ServerFact::kSubsampleOffset,
           "Always 0.5, since a Synth starts on the nearest frame."},
          {"NumRunningSynths", "ki", 0, 1, kMake, ServerFact::kRunningSynths},
          {"NodeID", "i", 0, 1, kMake, ServerFact::kNodeId},
          {"MouseX", "k", 4, 1, kMake, ServerFact::kFirstInput, kNoMouse},
          {"MouseY", "k", 4, 1, kMake, ServerFact::kFirstInput, kNoMouse},
          {"MouseButton", "k", 3, 1, kMake, ServerFact::kFirstInput, kNoMouse},
          {"KeyState", "k", 4, 1, kMake, ServerFact::kSecondInput,
           "There is no keyboard, so it stays at `minval`."}};
}

}  // namespace polebank
