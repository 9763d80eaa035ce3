// The parts of a patch, as the control thread knows them.
//
// Each part owns its audio-thread twin, named `live`. The control thread hands out pointers into a
// twin but never reads or writes what changes in it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/audio/live_node.h"
#include "engine/audio/voices.h"
#include "engine/sound_file.h"

namespace polebank {

struct Connection;
struct Instrument;

/// SplitMix64's finaliser, over both.
constexpr std::uint64_t mixHash(std::uint64_t hash, std::uint64_t value) {
  hash += value + 0x9e3779b97f4a7c15U;
  hash = (hash ^ hash >> 30U) * 0xbf58476d1ce4e5b9U;
  hash = (hash ^ hash >> 27U) * 0x94d049bb133111ebU;
  return hash ^ hash >> 31U;
}

/// A part that has been freed loses its name at once, but plays on until its fade is over.
struct Removable {
  Frame leavesAt = kNever;

  [[nodiscard]] bool isLeaving() const { return leavesAt != kNever; }
};

struct Node : Removable {
  Node(Instrument& owner, std::string nodeName, const UnitType& unit, const UnitSetup& setup);

  [[nodiscard]] std::string path() const;

  Instrument* instrument;
  std::string name;
  const UnitType* type;
  std::vector<double> settings;
  std::vector<double> list;
  std::shared_ptr<const SoundFile> file;
  std::uint64_t likeness = 0;  ///< a hash of its settings
  std::vector<Ramp> inputs;    ///< what users have asked of the twin's parameters
  LiveNode live;
  std::array<std::unique_ptr<VoiceValues>, kMaxInputs> voiceValues;  ///< made when first needed
  std::unique_ptr<LaneRows> parking;  ///< for the state of paused voices, by slot; the same
  std::vector<PlacedProbe> outputProbes;
  std::vector<std::shared_ptr<InputProbe>> inputProbes;
  std::size_t bytes = 0;
  std::size_t index = 0;                             ///< its place in its instrument's `allNodes`
  std::list<std::unique_ptr<Node>>::iterator entry;  ///< in the patch
};

/// How an instrument is cut into stages, for the sake of signals that leave it and come back.
struct Staging {
  std::vector<std::size_t> stages;  ///< by node; empty if nothing comes back
  std::vector<std::uint64_t> late =
      {};  ///< serials of what closes a cycle through others, in order

  [[nodiscard]] bool isOpened() const { return !stages.empty(); }
  [[nodiscard]] std::size_t stageOf(std::size_t node) const {
    return isOpened() ? stages[node] : 0;
  }
  [[nodiscard]] bool isLate(std::uint64_t serial) const {
    return std::ranges::binary_search(late, serial);
  }
  bool operator==(const Staging&) const = default;
};

struct Instrument : Removable {
  Instrument(std::uint64_t number, std::string instrumentName, int voices, const Format& format)
      : id(number), name(std::move(instrumentName)), polyphony(voices), live(id, voices, format) {}

  [[nodiscard]] std::string path() const { return "/" + name; }
  [[nodiscard]] bool isMain() const { return polyphony == 0; }

  /// Has it compiled again for the next plan.
  void markEdited() { plan.reset(); }

  std::uint64_t id;  ///< never used twice
  std::string name;
  int polyphony;
  std::map<std::string, Node*, std::less<>> nodes;
  Frame born = 0;
  std::uint32_t notesPlayed = 0;
  bool hasPaused = false;  ///< a voice, and so its nodes have parking
  Voices live;
  std::size_t index = 0;  ///< its place in the patch's list of instruments

  // In the order of their making, with those that are fading out.
  std::vector<Node*> allNodes;
  std::vector<Connection*> connections;  ///< that have an end here
  Frame nextRemoval = kNever;            ///< none of them leaves sooner

  Staging staging;
  std::shared_ptr<const InstrumentPlan> plan;
};

struct OutputPort {
  Node* node;
  std::size_t port;

  [[nodiscard]] std::string path() const;
  auto operator<=>(const OutputPort&) const = default;
};

struct InputPort {
  Node* node;
  std::size_t port;

  [[nodiscard]] std::string path() const;
  [[nodiscard]] Ramp& value() const { return node->inputs[port]; }
  auto operator<=>(const InputPort&) const = default;
};

struct Connection : Removable {
  Connection(OutputPort source, InputPort destination, double firstDepth)
      : from(source), to(destination), depth(firstDepth), live(firstDepth) {}

  /// Whether it goes from one instrument to another.
  [[nodiscard]] bool isLink() const { return from.node->instrument != to.node->instrument; }

  OutputPort from;
  InputPort to;
  Ramp depth;
  Parameter live;
  std::uint64_t serial = 0;  ///< rises in the order of making
  bool isGone = false;
  std::list<std::unique_ptr<Connection>>::iterator entry;  ///< in the patch
};

inline Node::Node(Instrument& owner, std::string nodeName, const UnitType& unit,
                  const UnitSetup& setup)
    : instrument(&owner),
      name(std::move(nodeName)),
      type(&unit),
      settings(setup.settings),
      list(setup.list),
      file(setup.file),
      likeness(file ? file->fingerprint : 0),
      inputs(setup.inputs.begin(), setup.inputs.end()),
      live(unit, setup, owner.live.allPacks()) {
  for (const auto* numbers : {&settings, &list}) {
    for (const double each : *numbers)
      likeness = mixHash(likeness, std::bit_cast<std::uint64_t>(each));
  }
}

inline std::string Node::path() const {
  return instrument->path() + "/" + name;
}

inline std::string OutputPort::path() const {
  return node->path() + "/" + std::string(node->type->outputs[port].name);
}

inline std::string InputPort::path() const {
  return node->path() + "/" + std::string(node->type->inputs[port].name);
}

}  // namespace polebank
