// Checks on what a command carries. Each throws a Refusal that names `what`.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "engine/command.h"
#include "engine/refusal.h"
#include "engine/units/unit_type.h"

namespace polebank {

double checkWithin(std::string_view what, double value, double low, double high);

/// Any finite value of a sane size. Inputs are not held to their ranges here, because a connection
/// may bring the sum back within them.
double checkValue(std::string_view what, double value);

Frame checkDuration(std::string_view what, double seconds, const Format& format);

/// The place of `given` among `choices`, in any letter case.
std::size_t checkChoice(std::string_view what, std::string_view given,
                        const std::vector<std::string_view>& choices);

/// Refuses an input that the node's settings leave without effect, unless `value` leaves it as it
/// is by default. A connection has no value.
void checkUse(const UnitType& type, std::span<const double> settings, std::size_t port,
              std::optional<double> value);

/// The unit's defaults, with `options` on top.
UnitSetup checkOptions(const UnitType& type, const std::vector<command::Option>& options);

/// The place of the input, output or setting called `name`, in any letter case.
template <class Spec>
std::optional<std::size_t> findByName(const std::vector<Spec>& specs, std::string_view name) {
  for (std::size_t i = 0; i < specs.size(); ++i) {
    if (equalIgnoringCase(specs[i].name, name)) return i;
  }
  return std::nullopt;
}

template <class... Specs>
std::vector<std::string_view> namesOf(const std::vector<Specs>&... lists) {
  std::vector<std::string_view> names;
  const auto add = [&](const auto& list) {
    for (const auto& spec : list) names.push_back(spec.name);
  };
  (add(lists), ...);
  return names;
}

}  // namespace polebank
