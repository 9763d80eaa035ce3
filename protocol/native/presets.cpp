#include "protocol/native/presets.h"

#include <algorithm>
#include <utility>

#include "engine/control/checks.h"
#include "protocol/pole/score.h"

namespace polebank::protocol {
namespace {

Message movedTo(const std::string& path, std::string_view presetName, Message message) {
  const std::string oldPath = "/" + std::string(presetName);
  const auto move = [&](std::string& text) {
    if (text == oldPath || text.starts_with(oldPath + "/")) text.replace(0, oldPath.size(), path);
  };
  move(message.address);
  for (Argument& argument : message.arguments) {
    if (auto* text = std::get_if<std::string>(&argument)) move(*text);
  }
  return message;
}

/// The rest of the line on which `label` first stands.
std::string_view lineAfter(std::string_view label, std::string_view text) {
  const std::size_t place = text.find(label);
  if (place == std::string_view::npos) return {};
  text.remove_prefix(place + label.size());
  return text.substr(0, text.find_first_of("\r\n"));
}

std::vector<Preset> byFamily(std::vector<Preset> all) {
  std::ranges::sort(all, {}, [](const Preset& preset) {
    return std::pair(std::ranges::find(kPresetFamilies, preset.family()), preset.name);
  });
  return all;
}

}  // namespace

std::string_view Preset::summary() const {
  return lineAfter("# ", text);
}

std::string_view Preset::family() const {
  return lineAfter("# Family: ", text);
}

const std::vector<Preset>& presets() {
  static const std::vector<Preset> kPresets = byFamily({
#include "preset_texts.inc"
  });
  return kPresets;
}

const Preset& findPreset(std::string_view name) {
  if (const auto index = findByName(presets(), name)) return presets()[*index];
  throw Refusal("there is no preset {}{}", quote(name), suggest(name, namesOf(presets())));
}

void build(const native::NewFromPreset& request, Controller& controller) {
  const Preset& preset = findPreset(request.preset);
  Score score;
  score.add(std::string(preset.name), std::string(preset.text));

  bool exists = false;
  try {
    for (const Score::Event& event : score.events()) {
      const Message message = movedTo(request.path, preset.name, event.message);
      auto command = std::get<Command>(native::translate(message, controller));
      if (auto* instrument = std::get_if<command::NewInstrument>(&command)) {
        instrument->voices = request.voices.value_or(instrument->voices);
      }
      controller.apply(command);
      exists = true;
    }
  } catch (const Refusal&) {
    if (exists) controller.apply(command::Free{request.path});
    throw;
  }
}

const Instrument& provideInstrument(Controller& controller, std::string_view name) {
  if (name.starts_with('/')) name.remove_prefix(1);
  if (const Instrument* instrument = controller.patch().findInstrument(name)) {
    if (instrument->isMain()) throw Refusal("/main is always on and takes no notes");
    return *instrument;
  }
  const std::string_view preset = name == "default" ? kDefaultPreset : name;
  if (!findByName(presets(), preset)) {
    std::vector<std::string_view> known = namesOf(presets());
    for (const auto& [each, instrument] : controller.patch().instrumentsByName()) {
      if (!instrument->isMain() && !findByName(presets(), each)) known.emplace_back(each);
    }
    throw Refusal("there is no instrument {}{}", quote(name), suggest(name, known));
  }
  const std::string path = "/" + std::string(name);
  build({path, std::string(preset), {}}, controller);
  return controller.patch().instrument(Path(path));
}

}  // namespace polebank::protocol
