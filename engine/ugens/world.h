#pragma once

#include <atomic>
#include <vector>

#include "engine/ugens/buses.h"
#include "engine/ugens/news.h"
#include "engine/ugens/sound_buffer.h"

namespace polebank {

/// What all Synths share. It is the audio thread's, but for what says otherwise.
struct World {
  static constexpr int kBufferCount = 262'144;

  AudioBuses audio;
  ControlBuses control;
  std::vector<SoundBuffer*> buffers = std::vector<SoundBuffer*>(kBufferCount);
  NewsQueue news;
  std::atomic<int> runningSynths = 0;
};

/// Work for the audio thread to do between two slices, such as putting a buffer in its place.
class WorldJob {
 public:
  WorldJob() = default;
  WorldJob(const WorldJob&) = delete;
  WorldJob& operator=(const WorldJob&) = delete;
  virtual ~WorldJob() = default;

  virtual void run(World& world) noexcept = 0;
};

}  // namespace polebank
