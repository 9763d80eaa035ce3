#include "engine/control/checks.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace polebank {
namespace {

double numberIn(const command::Option& option) {
  if (const auto* text = std::get_if<std::string>(&option.value)) {
    throw Refusal("{} must be a number, not {}", printable(option.name), quote(*text));
  }
  return std::get<double>(option.value);
}

double checkSetting(const SettingSpec& spec, const command::Option& option) {
  if (spec.choices.empty()) {
    // Compared as a float, like the range itself, so that its very ends are allowed.
    const double value = checkValue(spec.name, numberIn(option));
    if (static_cast<float>(value) < spec.range.low || static_cast<float>(value) > spec.range.high) {
      throw Refusal("{} must be from {} to {}, not {}", spec.name, spec.range.low, spec.range.high,
                    value);
    }
    return value;
  }
  const std::string given =
      std::visit([](const auto& value) { return fmt::format("{}", value); }, option.value);
  for (std::size_t i = 0; i < spec.choices.size(); ++i) {
    if (equalIgnoringCase(given, spec.choices[i])) return static_cast<double>(i);
  }
  throw Refusal("there is no {} {}{}", spec.name, quote(given), suggest(given, spec.choices));
}

}  // namespace

double checkWithin(std::string_view what, double value, double low, double high) {
  if (!std::isfinite(value)) throw Refusal("{} must be a finite number, not {}", what, value);
  if (value < low || value > high) {
    throw Refusal("{} must be from {:g} to {:g}, not {:.9g}", what, low, high, value);
  }
  return value;
}

double checkValue(std::string_view what, double value) {
  return checkWithin(what, value, -limits::kMaxValue, limits::kMaxValue);
}

Frame checkDuration(std::string_view what, double seconds, const Format& format) {
  return format.frames(checkWithin(what, seconds, 0, limits::kMaxSeconds));
}

UnitSetup checkOptions(const UnitType& type, const std::vector<command::Option>& options) {
  UnitSetup setup;
  for (const InputSpec& input : type.inputs) setup.inputs.push_back(input.initial);
  for (const SettingSpec& setting : type.settings) setup.settings.push_back(setting.initial);

  std::set<const double*> given;
  for (const command::Option& option : options) {
    double* slot = nullptr;
    if (const auto input = findByName(type.inputs, option.name)) {
      slot = &setup.inputs[*input];
      *slot = checkValue(type.inputs[*input].name, numberIn(option));
    } else if (const auto setting = findByName(type.settings, option.name)) {
      slot = &setup.settings[*setting];
      *slot = checkSetting(type.settings[*setting], option);
    } else {
      throw Refusal("{} has no input or setting {}{}", type.name, quote(option.name),
                    suggest(option.name, namesOf(type.inputs, type.settings)));
    }
    if (!given.insert(slot).second) throw Refusal("{} is given twice", quote(option.name));
  }
  return setup;
}

}  // namespace polebank
