// The audio thread's working memory. No sound depends on what it holds from one stretch of frames
// to the next, so successive plans share it.
#pragma once

#include <memory>
#include <vector>

#include "engine/audio/scheduler.h"

namespace polebank {

struct Scratch {
  struct Size {
    Footprint scheduler;
    int parts = 0;
    int sums = 0;
  };

  Scratch(const Size& wanted, const Format& format)
      : size(wanted),
        channels(format.mixChannels()),
        fullParts(size.parts),
        smallParts(size.parts),
        tasks(size.parts),
        sums(size.sums) {
    for (int thread = 0; thread < format.threads; ++thread) {
      schedulers.push_back(std::make_unique<Scheduler>(size.scheduler, format.simd.lanes));
    }
  }

  Size size;
  int channels;
  std::vector<std::unique_ptr<Scheduler>> schedulers;  ///< by thread
  std::vector<Part> fullParts;                         ///< with a voice in every lane
  std::vector<Part> smallParts;
  std::vector<Task> tasks;
  std::vector<Sum> sums;
};

}  // namespace polebank
