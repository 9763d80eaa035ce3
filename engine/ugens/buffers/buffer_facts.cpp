// The UGens that tell a buffer's shape. They touch no samples, so they can size a delay line.
#include <algorithm>
#include <cstdint>

#include "engine/ugens/buffers/buffer_ugen.h"

namespace polebank {
namespace {

class BufferFact final : public Ugen {
 public:
  enum Variant : std::uint8_t { kRate, kRateScale, kFrames, kSamples, kSeconds, kChannels };

  explicit BufferFact(const UgenSetup& setup)
      : Ugen({}), variant_(setup.variant), serverRate_(setup.format.rate) {}

  void process(UgenRun& run) const noexcept override {
    float* const row = run.steady();
    std::fill_n(row, run.pass.width, 0.0F);
    for (const int lane : run.active()) {
      const SoundBuffer* buffer = bufferAt(run, lane, run.value(0, lane));
      if (buffer != nullptr) row[lane] = static_cast<float>(factOf(*buffer));
    }
  }

 private:
  [[nodiscard]] double factOf(const SoundBuffer& buffer) const {
    switch (variant_) {
      case kRate: return buffer.rate;
      case kRateScale: return buffer.rate / serverRate_;
      case kFrames: return buffer.frames;
      case kSamples: return static_cast<double>(samplesOf(buffer).size());
      case kSeconds: return buffer.frames / buffer.rate;
      default: return buffer.channels;
    }
  }

  int variant_;
  double serverRate_;
};

}  // namespace

UgenTypes describeBufferFactUgens() {
  constexpr auto kMake = makeUgen<BufferFact>;
  return {{"BufSampleRate", "ki", 1, 1, kMake, BufferFact::kRate},
          {"BufRateScale", "ki", 1, 1, kMake, BufferFact::kRateScale},
          {"BufFrames", "ki", 1, 1, kMake, BufferFact::kFrames},
          {"BufSamples", "ki", 1, 1, kMake, BufferFact::kSamples},
          {"BufDur", "ki", 1, 1, kMake, BufferFact::kSeconds},
          {"BufChannels", "ki", 1, 1, kMake, BufferFact::kChannels}};
}

}  // namespace polebank
