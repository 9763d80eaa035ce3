#include "protocol/readback.h"

#include <fmt/format.h>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/pattern.h"
#include "protocol/pole_line.h"

namespace polebank {
namespace {

Argument settingOf(const Node& node, std::size_t index) {
  const SettingSpec& spec = node.type->settings[index];
  if (spec.longestList > 0) return fmt::format("{}", fmt::join(node.list, " "));
  if (spec.choices.empty()) return node.settings[index];
  return std::string(spec.choices.at(static_cast<std::size_t>(node.settings[index])));
}

/// A float, which is the only number that every client understands.
Argument readValue(const Path& path, const Controller& controller) {
  const Node& node = controller.patch().node(path);
  if (const auto setting = findByName(node.type->settings, path.port)) {
    const Argument value = settingOf(node, *setting);
    const std::optional<double> number = numberIn(value);
    return number ? static_cast<float>(*number) : value;
  }
  return static_cast<float>(controller.patch().settable(path).value().at(controller.frame()));
}

bool stays(const Node& node) {
  return !node.isLeaving() && !node.instrument->isLeaving();
}

void addLine(std::string& text, const Message& message) {
  text += formatMessage(message) + "\n";
}

/// Defaults are left out. Values that the node could not be made with follow on their own lines.
void dumpNode(Node& node, std::string& text) {
  const UnitType& type = *node.type;
  Message made{"/new", {node.path(), std::string(type.name)}};
  std::string later;
  for (std::size_t i = 0; i < type.inputs.size(); ++i) {
    const double value = node.inputs[i].target();
    if (value == type.inputs[i].initial) continue;
    if (isBuiltIn(type) || &type == &delayUnit()) {
      addLine(later, {InputPort{&node, i}.path(), {value}});
    } else {
      made.arguments.insert(made.arguments.end(), {std::string(type.inputs[i].name), value});
    }
  }
  for (std::size_t i = 0; i < type.settings.size(); ++i) {
    if (node.settings[i] == type.settings[i].initial) continue;
    made.arguments.insert(made.arguments.end(),
                          {std::string(type.settings[i].name), settingOf(node, i)});
  }
  if (!isBuiltIn(type)) addLine(text, made);
  text += later;
}

}  // namespace

std::vector<Message> readValues(std::string_view address, const Controller& controller) {
  std::vector<Message> answers;
  for (const std::string& path : expandAddress(address, controller.patch())) {
    answers.push_back({path, {readValue(Path(path), controller)}});
  }
  return answers;
}

std::string dumpPatch(const Patch& patch) {
  std::vector<std::string> byInstrument(patch.instruments().size());
  for (const auto& node : patch.nodes()) {
    if (stays(*node)) dumpNode(*node, byInstrument[node->instrument->index]);
  }
  std::string text;
  for (const auto& instrument : patch.instruments()) {
    if (!instrument->isMain() && !instrument->isLeaving()) {
      const auto voices = std::int64_t{instrument->polyphony};
      addLine(text, {"/new", {instrument->path(), "instrument", "voices", voices}});
    }
    text += byInstrument[instrument->index];
  }
  // In the order of their making, so that the same ones close the cycles.
  for (const auto& each : patch.connections()) {
    if (each->isLeaving() || !stays(*each->from.node) || !stays(*each->to.node)) continue;
    Message message{"/connect", {each->from.path(), each->to.path()}};
    if (each->depth.target() != 1) message.arguments.emplace_back(each->depth.target());
    addLine(text, message);
  }
  return text;
}

}  // namespace polebank
