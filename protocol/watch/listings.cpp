#include "protocol/watch/listings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "engine/units/catalog.h"
#include "engine/units/filter/small_signal.h"
#include "protocol/mapping/span.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::watch {
namespace {

/// The reference lists like units together, so a unit's place there tells its family.
std::string familyOf(const UnitType& type) {
  using FirstPlace = std::pair<int, std::string_view>;
  constexpr auto kFamilies = std::to_array<FirstPlace>({{0, "oscillator"},
                                                        {60, "modulator"},
                                                        {70, "source"},
                                                        {80, "filter"},
                                                        {150, "arithmetic"},
                                                        {160, "modulator"},
                                                        {180, "effect"},
                                                        {190, "source"},
                                                        {191, "effect"},
                                                        {200, "voice"}});
  const auto* const next = std::ranges::upper_bound(kFamilies, type.place, {}, &FirstPlace::first);
  return std::string(std::prev(next)->second);
}

Message describeType(const UnitType& type) {
  return {"/unit.type",
          {std::string(type.name), familyOf(type), std::string(type.help),
           std::int64_t{isLinearFilter(type) ? 1 : 0}, std::int64_t{isBuiltIn(type) ? 1 : 0}}};
}

Message describeInput(const UnitType& type, std::size_t port) {
  std::vector<double> settings;
  settings.reserve(type.settings.size());
  for (const SettingSpec& setting : type.settings) settings.push_back(setting.initial);
  const InputSpec& input = type.inputs[port];
  const Span span = usualSpan(type, settings, port);
  return {"/unit.input",
          {std::string(type.name), std::string(input.name), static_cast<float>(input.initial),
           input.range.low, input.range.high, static_cast<float>(span.low),
           static_cast<float>(span.high), span.curveName(), std::string(input.help)}};
}

Message describeSetting(const UnitType& type, const SettingSpec& setting) {
  std::string kind = "number";
  Argument initial = static_cast<float>(setting.initial);
  if (setting.isFile || setting.longestList > 0) {
    kind = setting.isFile ? "file" : "list";
    initial = std::string();
  } else if (!setting.choices.empty()) {
    kind = "choice";
    initial = std::string(setting.choices.at(static_cast<std::size_t>(setting.initial)));
  }
  Message message{"/unit.setting",
                  {std::string(type.name), std::string(setting.name), kind, initial,
                   setting.range.low, setting.range.high, std::string(setting.help)}};
  for (const std::string_view choice : setting.choices) {
    message.arguments.emplace_back(std::string(choice));
  }
  return message;
}

Message describePreset(const Preset& preset) {
  Message message{
      "/preset",
      {std::string(preset.name), std::string(preset.family()), std::string(preset.summary())}};
  const std::string newNode = fmt::format("\n/new /{}/", preset.name);
  std::string_view rest = preset.text;
  for (auto at = rest.find(newNode); at != std::string_view::npos; at = rest.find(newNode)) {
    rest.remove_prefix(at + newNode.size());
    message.arguments.emplace_back(std::string(rest.substr(0, rest.find(' '))));
  }
  return message;
}

}  // namespace

std::vector<Message> listUnits() {
  std::vector<Message> messages;
  for (const UnitType* type : unitTypes()) {
    messages.push_back(describeType(*type));
    for (std::size_t port = 0; port < type->inputs.size(); ++port) {
      messages.push_back(describeInput(*type, port));
    }
    for (const OutputSpec& output : type->outputs) {
      messages.push_back(
          {"/unit.output",
           {std::string(type->name), std::string(output.name), std::string(output.help)}});
    }
    for (const SettingSpec& setting : type->settings) {
      messages.push_back(describeSetting(*type, setting));
    }
  }
  return messages;
}

std::vector<Message> listPresets() {
  std::vector<Message> messages;
  for (const Preset& preset : presets()) {
    messages.push_back(describePreset(preset));
  }
  return messages;
}

}  // namespace polebank::protocol::watch
