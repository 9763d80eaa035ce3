// The delays whose line is a buffer.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "engine/ugens/buffers/buffer_ugen.h"
#include "engine/ugens/delays/delay_ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// A Synth that has been freed still writes to the buffer, or its fade would click.
class BufferDelay final : public DelayUgen {
 public:
  explicit BufferDelay(const UgenSetup& setup)
      : DelayUgen(setup, DelayShape::ofVariant(setup.variant, kIn, kSeconds),
                  {.stateRows = 1,
                   .hasEffect = true,
                   .access = BusAccess{BusAccess::Space::kBuffers, BusAccess::Kind::kReplace}}) {}

 protected:
  enum Input : std::uint8_t { kBuffer, kIn, kSeconds };

  [[nodiscard]] std::span<float> lineOf(const UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = bufferAt(run, lane, run.value(kBuffer, lane));
    return buffer != nullptr ? samplesOf(*buffer) : std::span<float>();
  }

  /// What was in the buffer before must not be heard. To clear a long one at the start would take
  /// too long, so each old sample is cleared just before it would be read.
  void pass(DelayLine& line, const Passage& passage) const noexcept override {
    const Ring& ring = line.ring();
    float& isFull = passage.run.stateAt(kOwnRows, passage.lane);
    if (ring.head() >= static_cast<std::uint32_t>(ring.size())) isFull = 1;
    for (int i = 0; i < passage.run.frames && isFull == 0; ++i) {
      const int age = static_cast<int>(passage.ages.frames[i]) - i;
      const int youngest = std::max(age - 1, static_cast<int>(ring.head()) + 1);
      for (int old = youngest; old <= std::min(age + 2, ring.size()); ++old) ring[old] = 0;
    }
    DelayUgen::pass(line, passage);
  }
};

}  // namespace

UgenTypes describeBufferDelayUgens() {
  constexpr std::array kNames{"BufDelayN", "BufDelayL",   "BufDelayC",   "BufCombN",   "BufCombL",
                              "BufCombC",  "BufAllpassN", "BufAllpassL", "BufAllpassC"};
  UgenTypes types;
  for (const std::string_view name : kNames) {
    const auto variant = static_cast<int>(types.size());
    types.push_back(
        {name, "ak", name.starts_with("BufDelay") ? 3 : 4, 1, makeUgen<BufferDelay>, variant});
  }
  return types;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
