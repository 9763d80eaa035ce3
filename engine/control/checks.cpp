#include "engine/control/checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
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
  if (std::ranges::equal(spec.choices, kSwitchNames)) {
    const auto* number = std::get_if<double>(&option.value);
    if (number != nullptr && (*number == 0 || *number == 1)) return *number;
  }
  const std::string given =
      std::visit([](const auto& value) { return fmt::format("{}", value); }, option.value);
  return static_cast<double>(checkChoice(spec.name, given, spec.choices));
}

/// One number, or text with spaces between the numbers.
std::vector<double> checkList(const SettingSpec& spec, const command::Option& option) {
  const auto check = [&](double value) {
    return checkWithin(spec.name, value, spec.range.low, spec.range.high);
  };
  const auto* text = std::get_if<std::string>(&option.value);
  if (text == nullptr) return {check(std::get<double>(option.value))};

  constexpr std::string_view kSpaces = " \t";
  std::vector<double> list;
  for (std::size_t end = 0, start; (start = text->find_first_not_of(kSpaces, end)) != text->npos;) {
    end = std::min(text->find_first_of(kSpaces, start), text->size());
    const std::string word = text->substr(start, end - start);
    const char* const last = word.data() + word.size();
    double value = 0;
    const auto [reached, error] = std::from_chars(&word[word[0] == '+' ? 1 : 0], last, value);
    if (error != std::errc{} || reached != last) {
      throw Refusal("{} must be numbers with a decimal point and spaces between them, unlike {}",
                    spec.name, quote(word));
    }
    if (list.size() == spec.longestList) {
      throw Refusal("{} takes at most {} numbers", spec.name, spec.longestList);
    }
    list.push_back(check(value));
  }
  if (list.empty()) throw Refusal("{} needs at least one number", spec.name);
  return list;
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

std::size_t checkChoice(std::string_view what, std::string_view given,
                        const std::vector<std::string_view>& choices) {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (equalIgnoringCase(given, choices[i])) return i;
  }
  throw Refusal("there is no {} {}{}", what, quote(given), suggest(given, choices));
}

void checkUse(const UnitType& type, std::span<const double> settings, std::size_t port,
              std::optional<double> value) {
  if (type.checkInput != nullptr && value != type.inputs[port].initial) {
    type.checkInput(settings, port);
  }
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
      if (const SettingSpec& spec = type.settings[*setting]; spec.longestList > 0) {
        setup.list = checkList(spec, option);
        *slot = static_cast<double>(setup.list.size());
      } else if (spec.isFile) {
        if (const auto* number = std::get_if<double>(&option.value)) {
          throw Refusal("{} must be a name, not the number {}; put it in quotes", spec.name,
                        *number);
        }
        setup.file = option.file;
        *slot = 1;
      } else {
        *slot = checkSetting(spec, option);
      }
    } else {
      throw Refusal("{} has no input or setting {}{}", type.name, quote(option.name),
                    suggest(option.name, namesOf(type.inputs, type.settings)));
    }
    if (!given.insert(slot).second) throw Refusal("{} is given twice", quote(option.name));
  }
  for (std::size_t port = 0; port < setup.inputs.size(); ++port) {
    checkUse(type, setup.settings, port, setup.inputs[port]);
  }
  return setup;
}

}  // namespace polebank
