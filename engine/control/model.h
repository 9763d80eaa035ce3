// The parts of a patch, as the control thread knows them.
//
// Each part owns its audio-thread twin, named `live`. The control thread hands out pointers into a
// twin but never reads or writes what changes in it.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/audio/live_node.h"
#include "engine/audio/voices.h"

namespace polebank {

struct Instrument;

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
  std::size_t likeness;      ///< a hash of its type and settings
  std::vector<Ramp> inputs;  ///< what users have asked of the twin's parameters
  LiveNode live;
  std::array<std::unique_ptr<VoiceValues>, kMaxInputs> voiceValues;  ///< made when first needed
  std::unique_ptr<LaneRows> parking;  ///< for the state of paused voices, by slot; the same
  std::size_t bytes = 0;
  std::size_t index = 0;  ///< its place in the patch's list of nodes
};

struct Instrument : Removable {
  Instrument(std::uint64_t number, std::string instrumentName, int voices, const Format& format)
      : id(number), name(std::move(instrumentName)), polyphony(voices), live(id, voices, format) {}

  [[nodiscard]] std::string path() const { return "/" + name; }
  [[nodiscard]] bool isMain() const { return polyphony == 0; }

  std::uint64_t id;  ///< never used twice
  std::string name;
  int polyphony;
  std::map<std::string, Node*, std::less<>> nodes;
  Frame born = 0;
  std::uint32_t notesPlayed = 0;
  bool hasPaused = false;  ///< a voice, and so its nodes have parking
  Voices live;
  std::size_t index = 0;  ///< its place in the patch's list of instruments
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

  OutputPort from;
  InputPort to;
  Ramp depth;
  Parameter live;
};

inline Node::Node(Instrument& owner, std::string nodeName, const UnitType& unit,
                  const UnitSetup& setup)
    : instrument(&owner),
      name(std::move(nodeName)),
      type(&unit),
      settings(setup.settings),
      list(setup.list),
      likeness(std::hash<std::string_view>{}(unit.name)),
      inputs(setup.inputs.begin(), setup.inputs.end()),
      live(unit, setup, owner.live.allPacks()) {
  for (const double setting : settings) likeness = likeness * 31 + std::hash<double>{}(setting);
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
