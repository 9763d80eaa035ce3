#include "protocol/playback/endless_notes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <string_view>

#include "engine/sound_file.h"

namespace polebank::protocol {
namespace {

/// A unit with any of these sounds only while one of them does.
constexpr auto kSignalInputs = std::to_array<std::string_view>({"in", "left", "right"});

/// A unit falls silent when any one of these goes to zero.
constexpr auto kClosingInputs =
    std::to_array<std::string_view>({"amp", "gain", "gate", "sustain", "value", "freq", "cutoff"});

/// The outputs of `note` that are not zero once the key is up.
constexpr auto kLastingNoteOutputs =
    std::to_array<std::string_view>({"pitch", "freq", "key", "velocity", "amp"});

/// A low-pass that rests below this may well close all the way.
constexpr double kLowestOpenCutoff = 20;

bool isAmong(std::string_view name, const auto& names) {
  return std::ranges::find(names, name) != names.end();
}

/// Whether a node goes on giving a signal long after the release, if the inputs `fed` get one.
bool lasts(Node& node, const std::set<InputPort>& fed) {
  if (node.name == "note") return true;
  if (node.type->fileUse != nullptr && node.type->fileUse(node.settings) == FileUse::kOnce)
    return false;
  bool hasSignalInput = false;
  bool hasSignal = false;
  bool isKnown = false;
  for (std::size_t port = 0; port < node.inputs.size(); ++port) {
    const InputSpec& spec = node.type->inputs[port];
    const double own = std::abs(node.inputs[port].target());
    const bool isOpen =
        (spec.name == "cutoff" ? own >= kLowestOpenCutoff : own > 0) || fed.contains({&node, port});
    const bool isInDecibels = spec.name == "gain" && spec.initial == 0;
    if (isAmong(spec.name, kSignalInputs)) {
      hasSignalInput = true;
      hasSignal = hasSignal || isOpen;
    } else if (isAmong(spec.name, kClosingInputs) && !isInDecibels) {
      if (!isOpen) return false;
      isKnown = true;
    }
  }
  return hasSignalInput ? hasSignal : isKnown;
}

/// The inputs that each node feeds within its own instrument.
using Targets = std::map<const Node*, std::vector<InputPort>>;

/// Follows the lasting signals from their sources, to see whether one reaches the output.
bool keepsSounding(const Instrument& instrument, const Targets& targets) {
  std::set<InputPort> fed;
  std::set<const Node*> lasting;
  std::vector<Node*> waiting;
  waiting.reserve(instrument.nodes.size());
  for (const auto& entry : instrument.nodes) waiting.push_back(entry.second);
  while (!waiting.empty()) {
    Node* node = waiting.back();
    waiting.pop_back();
    if (!lasts(*node, fed) || !lasting.insert(node).second || !targets.contains(node)) continue;
    for (const InputPort target : targets.at(node)) {
      fed.insert(target);
      waiting.push_back(target.node);
    }
  }
  return lasting.contains(instrument.nodes.at("out"));
}

}  // namespace

std::vector<const Instrument*> instrumentsWithEndlessNotes(const Patch& patch) {
  std::set<const Instrument*> gated;
  Targets targets;
  for (const auto& connection : patch.connections()) {
    const Node& from = *connection->from.node;
    const std::string_view output = from.type->outputs[connection->from.port].name;
    if (connection->isLeaving() || from.isLeaving()) continue;
    if (from.name == "note" && output == "gate") gated.insert(from.instrument);
    if (from.instrument == connection->to.node->instrument && connection->depth.target() != 0 &&
        (from.name != "note" || isAmong(output, kLastingNoteOutputs))) {
      targets[&from].push_back(connection->to);
    }
  }

  std::vector<const Instrument*> endless;
  for (const auto& [name, instrument] : patch.instrumentsByName()) {
    if (!instrument->isMain() && gated.contains(instrument) &&
        keepsSounding(*instrument, targets)) {
      endless.push_back(instrument);
    }
  }
  return endless;
}

}  // namespace polebank::protocol
