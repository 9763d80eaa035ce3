#include "protocol/native/readback.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iterator>

#include "engine/control/checks.h"
#include "engine/sound_file.h"
#include "engine/units/catalog.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/line.h"

namespace polebank::protocol {
namespace {

Argument settingOf(const Node& node, std::size_t index) {
  const SettingSpec& spec = node.type->settings[index];
  if (spec.isFile) return node.file ? node.file->name : "";
  if (spec.longestList > 0) return fmt::format("{}", fmt::join(node.list, " "));
  if (spec.choices.empty()) return node.settings[index];
  return std::string(spec.choices.at(static_cast<std::size_t>(node.settings[index])));
}

/// A float, which is the only number that every client understands.
Argument readValue(const Path& path, const Controller& controller) {
  const Node& node = controller.patch().node(path);
  if (const auto setting = findByName(node.type->settings, path.port)) {
    return readSetting(node, *setting);
  }
  return static_cast<float>(controller.patch().settable(path).value().at(controller.frame()));
}

/// Names need no quoting, so the lines are written directly. A state file asks for this every
/// second, and building a Message for each line takes several times as long.
template <class... Args>
void append(std::string& text, fmt::format_string<Args...> form, Args&&... args) {
  fmt::format_to(std::back_inserter(text), form, std::forward<Args>(args)...);
}

/// Defaults are left out. Values that the node could not be made with follow on their own lines.
void dumpNode(const Node& node, std::string& text) {
  const UnitType& type = *node.type;
  const auto forChangedInputs = [&](const auto& write) {
    for (std::size_t i = 0; i < type.inputs.size(); ++i) {
      const double value = node.inputs[i].target();
      if (value != type.inputs[i].initial) write(type.inputs[i].name, value);
    }
  };
  const bool areInputsLater = isBuiltIn(type) || &type == &delayUnit();
  if (!isBuiltIn(type)) {
    append(text, "/new /{}/{} {}", node.instrument->name, node.name, type.name);
    if (!areInputsLater) {
      forChangedInputs([&](auto name, double value) { append(text, " {} {}", name, value); });
    }
    for (std::size_t i = 0; i < type.settings.size(); ++i) {
      const SettingSpec& spec = type.settings[i];
      if (spec.longestList > 0 ? node.list.empty() : node.settings[i] == spec.initial) continue;
      append(text, " {} {}", spec.name, formatArgument(settingOf(node, i)));
    }
    text += '\n';
  }
  if (!areInputsLater) return;
  forChangedInputs(
      [&](auto name, double value) { append(text, "{}/{} {}\n", node.path(), name, value); });
}

}  // namespace

bool isInPatch(const Instrument& instrument) {
  return !instrument.isLeaving();
}

bool isInPatch(const Node& node) {
  return !node.isLeaving() && isInPatch(*node.instrument);
}

Argument readSetting(const Node& node, std::size_t index) {
  const Argument value = settingOf(node, index);
  const std::optional<double> number = numberIn(value);
  return number ? static_cast<float>(*number) : value;
}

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
    if (isInPatch(*node)) dumpNode(*node, byInstrument[node->instrument->index]);
  }
  std::string text;
  for (const auto& instrument : patch.instruments()) {
    if (!instrument->isMain() && isInPatch(*instrument)) {
      append(text, "/new /{} instrument voices {}\n", instrument->name, instrument->polyphony);
    }
    text += byInstrument[instrument->index];
  }
  // In the order of their making, so that the same ones close the cycles.
  for (const auto& each : patch.connections()) {
    if (each->isLeaving() || !isInPatch(*each->from.node) || !isInPatch(*each->to.node)) continue;
    const Node& from = *each->from.node;
    const Node& to = *each->to.node;
    append(text, "/connect /{}/{}/{} /{}/{}/{}", from.instrument->name, from.name,
           from.type->outputs[each->from.port].name, to.instrument->name, to.name,
           to.type->inputs[each->to.port].name);
    if (each->depth.target() != 1) append(text, " {}", each->depth.target());
    text += '\n';
  }
  return text;
}

}  // namespace polebank::protocol
