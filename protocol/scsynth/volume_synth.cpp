#include "protocol/scsynth/volume_synth.h"

#include <algorithm>
#include <utility>

#include "engine/control/checks.h"

namespace polebank::protocol::scsynth {

VolumeSynth::VolumeSynth(Controller& controller, std::string name,
                         std::span<const Setting> settings)
    : Synth(std::move(name)), controller_(controller) {
  check(settings);
  set(settings);
}

void VolumeSynth::check(std::span<const Setting> settings) const {
  for (const Setting& setting : settings) {
    const auto* name = std::get_if<std::string>(&setting.control);
    if (name == nullptr || !controls_.contains(*name)) continue;
    checkValue(*name, numberIn(setting.value).value_or(0));
  }
}

void VolumeSynth::set(std::span<const Setting> settings) {
  constexpr double kLongestLagSeconds = 60;
  bool hasNewVolume = false;
  for (const auto& [control, offset, value, bus] : settings) {
    const auto* name = std::get_if<std::string>(&control);
    if (name == nullptr || !controls_.contains(*name) || offset != 0 || bus) continue;
    controls_[*name] = numberIn(value).value_or(controls_[*name]);
    hasNewVolume = hasNewVolume || *name == "volumeAmp";
  }
  if (!hasNewVolume && !hasFreedItself()) return;
  controller_.apply(command::Volume{
      hasFreedItself() ? 1 : std::clamp(controls_["volumeAmp"], 0.0, limits::kMaxVolume),
      std::clamp(controls_["volumeLag"], 0.0, kLongestLagSeconds)});
}

double VolumeSynth::get(const Argument& control, int offset) const {
  const auto* name = std::get_if<std::string>(&control);
  return name != nullptr && offset == 0 && controls_.contains(*name) ? controls_.at(*name) : 0;
}

std::vector<Synth::Shown> VolumeSynth::show() const {
  std::vector<Shown> shown;
  shown.reserve(controls_.size());
  for (const auto& [name, value] : controls_) shown.emplace_back(name, toFloat(value));
  return shown;
}

}  // namespace polebank::protocol::scsynth
