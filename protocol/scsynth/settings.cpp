#include "protocol/scsynth/settings.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <limits>

#include "engine/ugens/buses.h"

namespace polebank::protocol::scsynth {

int Bus::count(bool isAudio) {
  return isAudio ? AudioBuses::kCount : ControlBuses::kCount;
}

std::string Bus::name() const {
  return fmt::format("{}{}", isAudio ? 'a' : 'c', number);
}

Setting settingOf(const Argument& control, int offset, const Argument& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text != nullptr && (text->starts_with('c') || text->starts_with('a'))) {
    Bus bus{.isAudio = text->front() == 'a'};
    const char* const end = text->data() + text->size();
    if (std::from_chars(text->data() + 1, end, bus.number).ptr == end && bus.number >= 0 &&
        bus.number < Bus::count(bus.isAudio)) {
      return {control, offset, 0.0, bus};
    }
  }
  return {control, offset, value};
}

/// `Synth(\x)` ends in a lone 0, so a control with no value is passed over.
std::vector<Setting> readPairs(Arguments& arguments) {
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    int offset = 0;
    for (const Argument& value : arguments.oneOrArray()) {
      settings.push_back(settingOf(control, offset++, value));
    }
  }
  return settings;
}

std::vector<Setting> readRanges(Arguments& arguments) {
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    const int count = arguments.integer("COUNT", 0, kMaxSettings);
    for (int i = 0; i < count; ++i)
      settings.push_back(settingOf(control, i, arguments.any("VALUE")));
  }
  return settings;
}

float toFloat(double value) {
  using Limits = std::numeric_limits<float>;
  if (std::abs(value) > Limits::max()) return value > 0 ? Limits::infinity() : -Limits::infinity();
  return static_cast<float>(value);
}

}  // namespace polebank::protocol::scsynth
