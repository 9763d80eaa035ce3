// Lets the control thread look at signals inside the graph. A probe is part of a plan, so without
// one there is nothing to pay. The audio thread drops what its reader has left no room for.
#pragma once

#include <array>
#include <span>

#include "engine/simd/signal.h"
#include "engine/spsc_queue.h"
#include "engine/units/kernel.h"

namespace polebank {

struct Plan;

/// Every sample of one signal.
class SignalProbe {
 public:
  struct Block {
    static constexpr int kFrames = 256;

    Frame first = 0;
    std::array<float, kFrames> samples{};
  };

  /// Audio thread. If these frames do not follow the last, the block that was begun is dropped.
  void write(Signal signal, Frame first, Frame end) noexcept;

  /// Control thread.
  [[nodiscard]] bool take(Block& block) noexcept { return blocks_.pop(block); }

 private:
  SpscQueue<Block> blocks_{256};
  Block open_;
  int filled_ = 0;
};

/// The inputs of one node, with their connections, as its newest voice has them after each block.
class InputProbe {
 public:
  struct Reading {
    bool hasVoice = false;
    std::array<float, kMaxInputs> inputs{};
  };

  /// Audio thread.
  void write(const Reading& reading) noexcept { static_cast<void>(readings_.push(reading)); }

  /// Control thread. Leaves `reading` as it is if there is nothing new.
  void takeLatest(Reading& reading) noexcept {
    while (readings_.pop(reading)) {
    }
  }

 private:
  SpscQueue<Reading> readings_{256};
};

/// Once the plan has played the frames from `first` up to `end`, which lie in one slice.
void probeSlice(const Plan& plan, Frame first, Frame end) noexcept;

/// Once it has played up to `end`. `out` is the device's block that ends there.
void probeBlock(const Plan& plan, std::span<const float> out, int channels, Frame end) noexcept;

}  // namespace polebank
