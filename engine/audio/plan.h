// The graph as the audio thread runs it. The control thread compiles an instrument anew after each
// edit to it, and never changes what it has handed over.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/audio/bus.h"
#include "engine/audio/kept_signal.h"
#include "engine/audio/live_node.h"
#include "engine/audio/voice_values.h"
#include "engine/simd/bits.h"

namespace polebank {

class InputProbe;
class SignalProbe;
class Voices;
struct Scratch;

/// A node with more rows of state than this shares its lanes with no other.
inline constexpr int kMostSharedRows = 128;

/// Anything larger is on its way to infinity, and would get there when the voices are added.
inline constexpr float kLargestSample = 1e30F;

/// One bit for each input, or each output, of a node.
using PortSet = std::uint32_t;

/// A connection within an instrument, seen from its destination: each voice hears itself.
struct Tap {
  enum class Route : std::uint8_t {
    kDirect,     ///< from `wire`, earlier in this stage
    kLate,       ///< from `wire` in the same loop, one frame ago
    kKept,       ///< from `kept`, in an earlier stage
    kLastFrame,  ///< from `port` of `source`, one frame ago, in a cycle through other instruments
  };
  Route route;
  std::uint8_t port;
  int wire;
  Parameter* depth;
  KeptSignal* kept;
  LiveNode* source;

  [[nodiscard]] bool isOnWire() const noexcept { return route <= Route::kLate; }
};

/// A connection that every voice hears alike.
struct BusTap {
  const Bus* bus;
  Parameter* depth;
  bool isLate;
};

struct PlannedInput {
  std::span<const Tap> taps;
  std::span<const BusTap> busTaps;
  VoiceValues* voiceValues = nullptr;  ///< if any voice has ever had a value of its own
};

struct PlannedOutput {
  static constexpr int kNoSum = -1;

  int readers = 0;             ///< taps on its wire
  int sum = kNoSum;            ///< its place among the stage's exports, if it goes to its bus
  KeptSignal* kept = nullptr;  ///< if a later stage reads it
  bool isSound = false;        ///< a released voice lives until all of these are silent
};

/// One node's turn.
struct Step {
  /// A delay in a loop has two; see Kernel::lookahead.
  enum class Role : std::uint8_t { kWhole, kEmit, kAbsorb };

  LiveNode* node = nullptr;
  std::span<const PlannedInput> inputs;
  std::span<const PlannedOutput> outputs;
  std::span<const Tap> taps;  ///< of all its inputs
  int firstWire = 0;          ///< each output of a stage has a number
  PortSet wanted = 0;         ///< the outputs that are worked out
  Role role = Role::kWhole;
  bool sends = false;  ///< something leaves the stage
  bool feedsDevice = false;
  bool isFaded = true;  ///< what it sends follows the voice's level; a knob in /main does not
};

/// Either steps that one kernel can play and that do not feed each other, or a loop: the groups
/// that make up one or more cycles.
struct Group {
  /// The same for groups that can run together. Of those that are ready, the lowest goes first.
  std::uint64_t kind = 0;
  std::span<const Step> steps;  ///< of a loop, all that are in it
  const Group* loop = nullptr;
  int loopSize = 0;
  bool sharesLanes = false;
};

/// The room that packs of stages take in a Scheduler, at most.
struct Footprint {
  int parts = 0;
  int steps = 0;
  int inputs = 0;
  int taps = 0;
  int wires = 0;
  int buffers = 0;

  Footprint operator+(const Footprint& more) const noexcept {
    return {parts + more.parts, steps + more.steps, inputs + more.inputs,
            taps + more.taps,   wires + more.wires, buffers + more.buffers};
  }
};

/// Steps of one instrument that run together. Most instruments are one stage; one whose signal goes
/// through another and comes back has more.
struct Stage {
  std::uint64_t id = 0;  ///< never used twice
  Voices* voices = nullptr;
  std::span<const Group> groups;
  std::span<const Step> steps;
  std::vector<Bus*> exports;
  int sums = 0;  ///< for each pack: one for each export, then one for each channel that it may feed
  Footprint footprint;
};

struct PlacedProbe {
  std::size_t place;  ///< an output of a node, or a channel of the device
  std::shared_ptr<SignalProbe> probe;
};

struct ProbedOutput {
  const Bus* bus;
  std::shared_ptr<SignalProbe> probe;
};

struct ProbedInputs {
  LiveNode* node;
  std::span<const PlannedInput> inputs;
  int lanes;
  std::shared_ptr<InputProbe> probe;
};

struct InstrumentPlan {
  // What the life and death of its voices depend on.
  Voices* voices = nullptr;
  std::vector<LiveNode*> nodes;
  std::vector<LaneRows*> parking;  ///< for each node, once a voice has been paused
  std::vector<VoiceValues*> voiceValues;
  Frame silence = 0;  ///< how long its nodes together can hide sound
  bool usesGate = false;

  std::vector<Stage> stages;
  std::vector<ProbedOutput> probedOutputs;
  std::vector<ProbedInputs> probedInputs;

  // What the stages point into. A few long arrays are quicker to build and to walk than many short.
  std::vector<Group> groups;
  std::vector<Group> loopGroups;
  std::vector<Step> steps;
  std::vector<PlannedInput> inputs;
  std::vector<PlannedOutput> outputs;
  std::vector<Tap> taps;
  std::vector<BusTap> busTaps;
  std::vector<std::unique_ptr<KeptSignal>> kept;
};

/// Stages of which none feeds another, so that they can share lanes and threads. Or else the stages
/// of a cycle through several instruments, which take turns frame by frame.
struct Section {
  std::vector<const Stage*> stages;
  bool isCycle = false;
};

struct Plan {
  std::vector<Section> sections;
  std::vector<std::shared_ptr<const InstrumentPlan>> instruments;  ///< shared with other plans
  std::shared_ptr<Scratch> scratch;
  std::vector<const InstrumentPlan*> probedInstruments;
  std::vector<PlacedProbe> probedChannels;
};

}  // namespace polebank
