#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "engine/simd/aligned_floats.h"
#include "engine/simd/bits.h"
#include "engine/ugens/news.h"
#include "engine/ugens/sound_buffer.h"

namespace polebank {

/// One bit for each lane.
using LaneSet = std::uint32_t;

/// The bus that a control follows.
struct BusMap {
  int bus = -1;  ///< negative for none
  bool isAudio = false;
};

/// What a UGen may know of the Synths in one pack, lane by lane.
struct alignas(kVectorAlignment) SynthLanes {
  template <class T>
  using Lanes = std::array<T, kMaxLanes>;

  Lanes<std::uint32_t> seeds{};  ///< differ from Synth to Synth

  // A Synth fades when it is freed or paused from outside. Only what writes to a bus need care.
  Lanes<float> level{};  ///< at the start of the slice
  Lanes<float> slope{};  ///< by the frame

  Lanes<int> offset{};  ///< how far into its first slice it was to start
  Lanes<SynthId> ids{};
  Lanes<int> nodes{};                       ///< their numbers in the node tree
  Lanes<const std::span<float>*> memory{};  ///< for each UGen that asked for some
  Lanes<const BusMap*> maps{};              ///< for each control
  Lanes<LocalBuffer*> localBuffers{};       ///< the last that a LocalBuf has made
  float* controls = nullptr;                ///< a row for each

  LaneSet mapped = 0;  ///< some control follows a bus
  LaneSet living = 0;  ///< not freed

  // Written by UGens, for the player to follow up.
  LaneSet finished = 0;
  Lanes<int> doneAction{};
  LaneSet faulty = 0;
};

}  // namespace polebank
