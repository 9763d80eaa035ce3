// Dbufrd and Dbufwr, which read or write the first channel of one frame each time they are asked.
#include <cmath>
#include <cstdint>

#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

/// The variant says whether it writes.
class BufferOnDemand final : public BufferUgen {
 public:
  explicit BufferOnDemand(const UgenSetup& setup)
      : BufferUgen(setup.variant != 0 ? Kind::kReplace : Kind::kRead, {}),
        writes_(setup.variant != 0) {}

  float pull(UgenRun& run, int lane, int frame) const noexcept override {
    const float number = run.pull(kBuffer, lane, frame);
    const float loop = run.pull(writes_ ? kValue + 1 : kValue, lane, frame);
    const float position = run.pull(kPosition, lane, frame);
    if (std::isnan(position)) return kEndOfStream;
    const float value = writes_ ? run.pull(kValue, lane, frame) : 0;
    if (std::isnan(value)) return kEndOfStream;
    const SoundBuffer* buffer = writes_ ? findToWrite(run, lane, number) : find(run, lane, number);
    if (buffer == nullptr) return value;
    Tape tape(*buffer, wholePart(loop) != 0);
    float& sample = *tape.frameAt(tape.confine(position));
    if (writes_) sample = value;
    return sample;
  }

  void reset(UgenRun& run, int lane) const noexcept override {
    for (int input = 0; input < run.step.inputCount; ++input) run.reset(input, lane);
  }

 private:
  enum Input : std::uint8_t { kBuffer, kPosition, kValue };

  void playLane(UgenRun& /*run*/, int /*lane*/) const noexcept override {}

  bool writes_;
};

}  // namespace

UgenTypes describeBufferDemandUgens() {
  return {{"Dbufrd", "d", 3, 1, makeUgen<BufferOnDemand>, 0},
          {"Dbufwr", "d", 4, 1, makeUgen<BufferOnDemand>, 1}};
}

}  // namespace polebank
