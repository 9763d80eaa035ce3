// What the UGens of this folder share. Each Synth may have another buffer, so they go lane by lane.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {

/// It lies in its LocalBuf's memory, ahead of its samples.
struct LocalBuffer {
  SoundBuffer sound;
  int number;  ///< from World::kBufferCount on
  LocalBuffer* earlier;
  bool isBlank = true;
};

/// Null if the number is not that of one of the Synth's own.
LocalBuffer* localBufferAt(const UgenRun& run, int lane, float number) noexcept;

/// One of the server's or of the Synth's own, or else null. It has at least one sample.
const SoundBuffer* bufferAt(const UgenRun& run, int lane, float number) noexcept;

inline std::span<float> samplesOf(const SoundBuffer& buffer) noexcept {
  return {buffer.samples, static_cast<std::size_t>(buffer.frames) * buffer.channels};
}

/// One lane of a signal's rows.
template <class Float>
struct LaneColumn {
  Float* first;
  std::ptrdiff_t stride;

  Float& operator[](std::ptrdiff_t frame) const noexcept { return first[frame * stride]; }
};

inline LaneColumn<const float> inputOf(const UgenRun& run, int input, int lane) noexcept {
  return {run.step.inputs[input]->rows + lane, run.step.inputs[input]->stride};
}

inline LaneColumn<float> outputOf(const UgenRun& run, int output, int lane) noexcept {
  return {run.step.outputs[output].rows + lane, run.pass.width};
}

/// A UGen that reads or writes the samples of a buffer.
class BufferUgen : public Ugen {
 public:
  /// Silences the outputs, and plays each lane.
  void process(UgenRun& run) const noexcept override;

 protected:
  using Kind = BusAccess::Kind;

  /// The buffer's number is at `input`.
  BufferUgen(Kind use, Traits traits, int input = 0);

  static void silence(const UgenRun& run) noexcept;

  /// Null, with a complaint, if there is none.
  [[nodiscard]] const SoundBuffer* find(const UgenRun& run, int lane, float number) const noexcept;
  /// The same for one whose samples will change. A Synth that has been freed, and only fades out,
  /// gets none but its own.
  [[nodiscard]] const SoundBuffer* findToWrite(const UgenRun& run, int lane,
                                               float number) const noexcept;

  /// Logs "text: number", but only once for a Synth.
  void complain(const UgenRun& run, int lane, std::string_view text, float number) const noexcept;
  void complainOfChannels(const UgenRun& run, int lane, const SoundBuffer& buffer) const noexcept;

 private:
  virtual void playLane(UgenRun& run, int lane) const noexcept = 0;
};

}  // namespace polebank
