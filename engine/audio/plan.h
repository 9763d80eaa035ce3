// The graph as the audio thread runs it. The control thread compiles a new plan after every edit
// and never changes one that it has handed over.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/audio/live_node.h"
#include "engine/audio/scratch.h"
#include "engine/audio/voice_values.h"

namespace polebank {

class Voices;

/// The first buffers are where the inputs of the running node are summed.
inline constexpr Buffer kFirstFreeBuffer = kMaxInputs;

/// A node with more rows of state than this runs alone. It is a whole number of vectors.
inline constexpr int kMostGangRows = 128;

/// Anything larger is on its way to infinity, and would get there when the voices are added.
inline constexpr float kLargestSample = 1e30F;

/// A connection within an instrument, seen from its destination: each voice hears itself.
struct Tap {
  enum class Route : std::uint8_t {
    kDirect,  ///< from earlier in this stage, in `buffer`
    kKept,    ///< from an earlier stage, in the kept buffer `buffer` + pack
    kLate,    ///< from one frame ago
  };
  Route route;
  Buffer buffer;
  LiveNode* source;
  std::size_t port;
  Parameter* depth;
};

/// A connection that every voice hears alike.
struct BusTap {
  const Bus* bus;
  Parameter* depth;
  bool isLate;
};

struct PlannedInput {
  Parameter* value = nullptr;
  VoiceValues* voiceValues = nullptr;  ///< if any voice has ever had a value of its own
  bool isBare = false;                 ///< there is nothing but `value`
  std::span<const BusTap> busTaps;
  std::span<const Tap> taps;
};

struct PlannedOutput {
  Buffer buffer = kNoBuffer;
  Buffer kept = kNoBuffer;  ///< the first of one buffer a pack, if a later stage reads it
  Buffer sum = kNoBuffer;   ///< where the packs add up, if it goes to its bus
  bool wanted = false;
  bool isSound = false;  ///< a released voice lives until all of these are silent
};

/// One node's turn.
struct Step {
  LiveNode* node = nullptr;
  std::span<const PlannedInput> inputs;
  std::span<const PlannedOutput> outputs;
  bool feedsDevice = false;
};

/// An output that goes to its bus.
struct Export {
  Buffer sum;
  Bus* bus;
};

/// Steps of one instrument that run together. Most instruments are one stage.
struct Stage {
  Voices* voices = nullptr;
  std::span<const Step> steps;
  std::vector<Export> exports;
  bool feedsDevice = false;
  int firstSum = 0;     ///< in Scratch::sums
  int sumsPerTask = 0;  ///< see Task::sums
};

struct Section {
  enum class Kind : std::uint8_t {
    kIndependent,  ///< none of its stages feeds another, so threads can share them
    kCycle,        ///< its stages take turns frame by frame
    kGangs,        ///< each stage is like nodes of /main, which get a lane each and run as one
  };
  Kind kind;
  std::span<const Stage> stages;
};

/// What the life and death of an instrument's voices depend on.
struct InstrumentPlan {
  Voices* voices = nullptr;
  std::vector<LiveNode*> nodes;
  std::vector<LaneRows*> parking;  ///< for each node, once a voice has been paused
  std::vector<VoiceValues*> voiceValues;
  Frame silence = 0;  ///< how long its nodes together can hide sound
  bool usesGate = false;
};

struct Plan {
  std::vector<Section> sections;
  std::vector<InstrumentPlan> instruments;
  std::shared_ptr<Scratch> scratch;

  // What the spans point into. A few long arrays are quicker to build and to walk than many short.
  std::vector<Stage> stages;
  std::vector<Step> steps;
  std::vector<PlannedInput> inputs;
  std::vector<PlannedOutput> outputs;
  std::vector<Tap> taps;
  std::vector<BusTap> busTaps;
};

}  // namespace polebank
