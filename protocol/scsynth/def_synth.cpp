#include "protocol/scsynth/def_synth.h"

#include <cmath>
#include <utility>

#include "engine/control/synth_keeper.h"
#include "engine/refusal.h"

namespace polebank::protocol::scsynth {
namespace {

/// Infinities have their uses, such as a count of repeats.
std::optional<float> usableValue(const Argument& value) {
  const std::optional<double> number = numberIn(value);
  return number && !std::isnan(*number) ? std::optional(toFloat(*number)) : std::nullopt;
}

}  // namespace

DefSynth::DefSynth(SynthKeeper& keeper, std::string name, Definitions::Found found,
                   std::span<const Setting> settings, SynthId after, int node)
    : Synth(std::move(name)),
      keeper_(keeper),
      instrument_(found.definition->instrument),
      controls_(found.variant != nullptr ? found.variant->controls : instrument_->def().controls) {
  for (const Setting& setting : settings) note(setting);
  id_ = keeper.start(found.definition->instrument, controls_, after, node);
  for (const auto& [control, bus] : buses_) keeper.map(id_, control, {bus.number, bus.isAudio});
}

std::size_t DefSynth::ugens() const {
  return instrument_->def().ugens.size();
}

std::optional<int> DefSynth::find(const Argument& control, int offset) const {
  const auto* name = std::get_if<std::string>(&control);
  const double first = name != nullptr ? instrument_->findControl(*name).value_or(-1)
                                       : numberIn(control).value_or(-1);
  const bool exists = first >= 0 && first + offset < static_cast<double>(controls_.size());
  return exists ? std::optional(static_cast<int>(first) + offset) : std::nullopt;
}

std::optional<int> DefSynth::note(const Setting& setting) {
  const std::optional<int> control = find(setting.control, setting.offset);
  const std::optional<float> value = usableValue(setting.value);
  if (!control || !value) return std::nullopt;
  buses_.erase(*control);
  if (!setting.bus) {
    controls_[*control] = *value;
  } else if (setting.bus->number >= 0) {
    buses_[*control] = *setting.bus;
  }
  return control;
}

void DefSynth::set(std::span<const Setting> settings) {
  for (const Setting& setting : settings) {
    const std::optional<int> control = note(setting);
    if (!control) continue;
    if (setting.bus) {
      keeper_.map(id_, *control, {setting.bus->number, setting.bus->isAudio});
    } else {
      keeper_.set(id_, *control, controls_[*control]);
    }
  }
}

void DefSynth::reportSlips(std::span<const Setting> settings) const {
  for (const auto& [control, offset, value, bus] : settings) {
    if (usableValue(value) || !find(control, offset)) continue;
    throw Refusal("the control {} of {} stays as it was, since {} is neither a number nor a bus",
                  describe(control), quote(name()), describe(value));
  }
}

double DefSynth::get(const Argument& control, int offset) const {
  const std::optional<int> found = find(control, offset);
  return found ? controls_[*found] : 0;
}

std::vector<Synth::Shown> DefSynth::show() const {
  std::vector<Shown> shown;
  shown.reserve(controls_.size());
  for (const float value : controls_) shown.emplace_back(std::ssize(shown), value);
  for (const auto& [name, first] : instrument_->def().controlNames) shown[first].first = name;
  for (const auto& [control, bus] : buses_) shown[control].second = bus.name();
  return shown;
}

void DefSynth::setRunning(bool isRunning) {
  keeper_.setRunning(id_, isRunning);
}

void DefSynth::stop() {
  keeper_.stop(id_);
}

}  // namespace polebank::protocol::scsynth
