#include "clients/panel/patch_mirror.h"

#include "engine/control/path.h"
#include "protocol/native/arguments.h"

namespace polebank::clients::panel {
namespace {

using Changes = std::vector<PatchMirror::Change>;
using ChangeKind = PatchMirror::Change::Kind;

void noteValue(const std::string& nodePath, const PatchMirror::Node& node,
               const PatchMirror::Input& input, Changes& changes) {
  if (node.isControl()) changes.push_back({ChangeKind::kValue, nodePath, input.value});
  changes.push_back({ChangeKind::kValue, nodePath + "/" + input.name, input.value});
}

PatchMirror::Node readNode(protocol::Arguments& arguments) {
  PatchMirror::Node node{arguments.text("TYPE"), {}, {}};
  while (!arguments.done()) {
    const std::string& name = arguments.text("SETTING");
    node.settings[name] = arguments.any("VALUE");
  }
  return node;
}

PatchMirror::Input readInput(protocol::Arguments& arguments) {
  PatchMirror::Input input{arguments.text("NAME"), arguments.number("VALUE"),
                           arguments.number("LOW"), arguments.number("HIGH")};
  arguments.text("CURVE");
  return input;
}

}  // namespace

Changes PatchMirror::hear(const protocol::Message& message) {
  const std::string& address = message.address;
  if (address == "/unit.type" || address == "/unit.input" || address == "/unit.setting") {
    hearHelp(message);
  } else if (address == "/patch.tempo") {
    tempo_ = protocol::Arguments(message, "").number("BPM");
    return {{ChangeKind::kValue, "/tempo", tempo_}};
  } else if (address == "/patch.instrument" || address == "/patch.node" ||
             address == "/patch.inputs" || address == "/patch.value" || address == "/patch.free") {
    return hearOfPart(message);
  }
  return {};
}

void PatchMirror::hearHelp(const protocol::Message& message) {
  protocol::Arguments arguments(message, "");
  const std::string& type = arguments.text("TYPE");
  const std::string& name = arguments.text("NAME");
  const bool isType = message.address == "/unit.type";
  const std::size_t helpPlace = message.address == "/unit.input" ? 8 : 6;
  while (!isType && arguments.place() < helpPlace) arguments.any("a field");
  help_[{type, isType ? "" : name}] = arguments.text("HELP");
}

Changes PatchMirror::hearOfPart(const protocol::Message& message) {
  protocol::Arguments arguments(message, "");
  const std::string& text = arguments.text("PATH");
  const Path path(text);
  const std::string instrumentName(path.instrument);
  const std::string nodeName(path.node);
  Instrument& instrument = instruments_[instrumentName];
  if (message.address == "/patch.instrument") return {{ChangeKind::kAdded, text}};
  if (message.address == "/patch.free") {
    nodeName.empty() ? instruments_.erase(instrumentName) : instrument.erase(nodeName);
    return {{ChangeKind::kRemoved, text}};
  }

  Node& node = instrument[nodeName];
  if (message.address == "/patch.node") {
    node = readNode(arguments);
    return {{ChangeKind::kAdded, text}};
  }
  const std::string nodePath = "/" + instrumentName + "/" + nodeName;
  Changes changes;
  if (message.address == "/patch.inputs") {
    while (!arguments.done()) {
      noteValue(nodePath, node, node.inputs.emplace_back(readInput(arguments)), changes);
    }
    return changes;
  }
  for (Input& input : node.inputs) {
    if (input.name != path.port) continue;
    input.value = arguments.number("VALUE");
    noteValue(nodePath, node, input, changes);
  }
  return changes;
}

std::string PatchMirror::helpFor(const std::string& type, const std::string& part) const {
  const auto found = help_.find({type, part});
  return found == help_.end() ? "" : found->second;
}

}  // namespace polebank::clients::panel
