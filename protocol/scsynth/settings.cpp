#include "protocol/scsynth/settings.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace polebank::protocol::scsynth {

std::string nameOf(const Argument& control, int offset, const Instrument* instrument) {
  const auto* text = std::get_if<std::string>(&control);
  if (text != nullptr && offset == 0) return *text;
  const std::vector<std::string> names = Synth::controlNames(instrument);
  const double first = text != nullptr
                           ? static_cast<double>(std::ranges::find(names, *text) - names.begin())
                           : numberIn(control).value_or(-1);
  const double index = first + offset;
  return first >= 0 && index < static_cast<double>(names.size())
             ? names[static_cast<std::size_t>(index)]
             : "";
}

Setting settingOf(const Argument& control, int offset, const Argument& value,
                  const ControlBuses& buses) {
  if (const std::optional<double> number = numberIn(value)) return {control, offset, *number};
  const auto* text = std::get_if<std::string>(&value);
  if (text != nullptr && text->size() > 1) {
    int bus = -1;
    const char* const end = text->data() + text->size();
    if (std::from_chars(text->data() + 1, end, bus).ptr == end && bus >= 0 &&
        bus < ControlBuses::kCount) {
      if (text->front() == 'c') return {control, offset, buses.at(bus), bus};
      if (text->front() == 'a') throw Refusal("there are no audio buses to map; use /connect");
    }
  }
  refuseAsNumber("a control's value", value);
}

/// `Synth(\x)` ends in a lone 0, so a control with no value is passed over.
std::vector<Setting> readPairs(Arguments& arguments, const ControlBuses& buses) {
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    int offset = 0;
    for (const Argument& value : arguments.oneOrArray()) {
      settings.push_back(settingOf(control, offset++, value, buses));
    }
  }
  return settings;
}

std::vector<Control> resolve(const std::vector<Setting>& settings, const Instrument* instrument) {
  std::vector<Control> controls;
  for (const Setting& setting : settings) {
    Control control{nameOf(setting.control, setting.offset, instrument), setting.value, setting.bus,
                    setting.keepsValue};
    Synth::check(control);
    if (!control.name.empty()) controls.push_back(std::move(control));
  }
  return controls;
}

}  // namespace polebank::protocol::scsynth
