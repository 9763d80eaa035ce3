#include "engine/ugens/buffers/buffer_ugen.h"

#include <algorithm>
#include <utility>

namespace polebank {
namespace {

/// Its last row says whether it has complained.
Ugen::Traits withBufferAccess(Ugen::Traits traits, BusAccess::Kind use, int input) {
  traits.access = {BusAccess::Space::kBuffers, use, input};
  traits.hasEffect = traits.hasEffect || use != BusAccess::Kind::kRead;
  ++traits.stateRows;
  return traits;
}

}  // namespace

LocalBuffer* localBufferAt(const UgenRun& run, int lane, float number) noexcept {
  const int wanted = wholePart(number);
  if (wanted < World::kBufferCount) return nullptr;
  LocalBuffer* local = run.pass.synths.localBuffers[lane];
  while (local != nullptr && local->number != wanted) local = local->earlier;
  return local;
}

const SoundBuffer* bufferAt(const UgenRun& run, int lane, float number) noexcept {
  const int index = indexWithin(number, static_cast<int>(run.pass.buffers.size()));
  if (index >= 0) return run.pass.buffers[index];
  const LocalBuffer* local = localBufferAt(run, lane, number);
  return local != nullptr && local->sound.frames > 0 ? &local->sound : nullptr;
}

BufferUgen::BufferUgen(Kind use, Traits traits, int input)
    : Ugen(withBufferAccess(std::move(traits), use, input)) {}

void BufferUgen::silence(const UgenRun& run) noexcept {
  for (int output = 0; output < run.step.outputCount; ++output) {
    std::fill_n(run.moving(output), run.frames * run.pass.width, 0.0F);
  }
}

void BufferUgen::process(UgenRun& run) const noexcept {
  silence(run);
  for (const int lane : run.active()) playLane(run, lane);
}

const SoundBuffer* BufferUgen::find(const UgenRun& run, int lane, float number) const noexcept {
  const SoundBuffer* buffer = bufferAt(run, lane, number);
  if (buffer == nullptr) complain(run, lane, "a UGen needs a buffer that is not allocated", number);
  return buffer;
}

const SoundBuffer* BufferUgen::findToWrite(const UgenRun& run, int lane,
                                           float number) const noexcept {
  if (LocalBuffer* local = localBufferAt(run, lane, number); local != nullptr) {
    local->isBlank = false;
  } else if (!contains(run.pass.synths.living, lane)) {
    return nullptr;
  }
  return find(run, lane, number);
}

void BufferUgen::complain(const UgenRun& run, int lane, std::string_view text,
                          float number) const noexcept {
  if (std::exchange(run.stateAt(traits().stateRows - 1, lane), 1.0F) != 0) return;
  run.tell(lane, SynthNews::Kind::kPrint, -1, text, {&number, 1});
}

void BufferUgen::complainOfChannels(const UgenRun& run, int lane,
                                    const SoundBuffer& buffer) const noexcept {
  complain(run, lane, "a UGen's number of channels does not match its buffer's",
           static_cast<float>(buffer.channels));
}

}  // namespace polebank
