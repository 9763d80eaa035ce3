// Synths as the audio thread plays them. The control thread builds and destroys these, and in
// between only the audio thread touches what changes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/synths/compiled_def.h"

namespace polebank {

struct LiveSynth;

/// As many Synths of one SynthDef as there are lanes.
struct SynthPack {
  SynthPack(CompiledDef& compiled, int lanes)
      : def(compiled),
        state(static_cast<std::size_t>(def.program.stateRows()) * lanes),
        spareState(state),
        controls(def.controls.size() * lanes) {
    synths.controls = controls.data();
  }

  SynthLanes synths;
  CompiledDef& def;
  AlignedFloats state;
  AlignedFloats spareState;  ///< for a pass that must leave some of the lanes as they are
  AlignedFloats controls;
  SynthLanes::Lanes<LiveSynth*> members{};

  LaneSet taken = 0;     ///< from their start to their end
  LaneSet fresh = 0;     ///< whose UGens have yet to start
  LaneSet changing = 0;  ///< whose level has yet to settle
  int lastTurn = -1;     ///< for the RunningOrder, while it plans
};

struct LiveSynth {
  enum class Phase : std::uint8_t { kWaiting, kStarted, kEnded };

  SynthId id = 0;
  int node = 0;
  SynthPack* pack = nullptr;
  int lane = 0;
  std::uint32_t seed = 0;
  std::vector<float> controls;
  std::vector<BusMap> maps;  ///< for each control
  std::vector<std::span<float>> memory;

  // In the order of the node tree.
  LiveSynth* previous = nullptr;
  LiveSynth* next = nullptr;

  Phase phase = Phase::kWaiting;
  int mappedControls = 0;
  int level = 0;  ///< in slices of its fade
  int doneAction = 0;
  bool isPaused = false;
  bool isEnding = false;
  bool isCut = false;    ///< by its own done action, which takes no fade
  bool hasTail = false;  ///< the frames that its offset put off have yet to come out
  bool hasFaulted = false;

  [[nodiscard]] bool isWanted() const noexcept { return !isPaused && !isEnding; }
  [[nodiscard]] bool runs() const noexcept {
    return phase == Phase::kStarted && (isWanted() || level > 0 || hasTail);
  }
};

}  // namespace polebank
