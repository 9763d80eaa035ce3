// The graph as the audio thread runs it. The control thread compiles a new plan after every edit
// and never changes one that it has handed over.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/audio/live_node.h"
#include "engine/audio/scratch.h"
#include "engine/audio/voice_values.h"

namespace polebank {

class Voices;

/// The first buffers are where the inputs of the running node are summed.
inline constexpr Buffer kFirstFreeBuffer = kMaxInputs;

/// A connection, seen from its destination.
struct Tap {
  enum class Route : std::uint8_t {
    kDirect,   ///< from earlier in this stage, in `buffer`
    kKept,     ///< from an earlier stage of this instrument, in `buffer` + pack
    kLate,     ///< from this instrument, one frame ago
    kBus,      ///< from another instrument
    kLateBus,  ///< from another instrument, one frame ago
  };
  Route route;
  Buffer buffer;
  LiveNode* source;
  std::size_t port;
  Parameter* depth;
};

struct PlannedInput {
  std::vector<Tap> taps;
  VoiceValues* voiceValues = nullptr;  ///< if any voice has ever had a value of its own
};

struct PlannedOutput {
  Buffer buffer = kNoBuffer;
  Buffer kept = kNoBuffer;  ///< the first of one buffer a pack, if a later stage reads it
  Buffer sum = kNoBuffer;   ///< where the packs add up, if another instrument reads it
  bool wanted = false;
  bool isSound = false;  ///< a released voice lives until all of these are silent
};

/// One node's turn.
struct Step {
  LiveNode* node = nullptr;
  std::vector<PlannedInput> inputs;
  std::vector<PlannedOutput> outputs;
  bool feedsDevice = false;
};

/// An output that another instrument reads.
struct Export {
  Buffer sum;
  Bus* bus;
};

/// Steps of one instrument that run together, pack after pack. Most instruments are one stage;
/// /main is two if it both modulates the others and takes their sound.
struct Stage {
  Voices* voices = nullptr;
  std::vector<Step> steps;
  std::vector<Export> exports;
};

/// Stages that either run over a whole slice or, if they form a cycle, take turns frame by frame.
struct Section {
  bool isCycle = false;
  std::vector<Stage> stages;
};

/// What the life and death of an instrument's voices depend on.
struct InstrumentPlan {
  Voices* voices = nullptr;
  std::vector<LiveNode*> nodes;
  std::vector<VoiceValues*> voiceValues;
  Frame silence = 0;  ///< how long its nodes together can hide sound
  bool usesGate = false;
};

struct Plan {
  std::vector<Section> sections;
  std::vector<InstrumentPlan> instruments;
  std::shared_ptr<Scratch> scratch;
};

}  // namespace polebank
