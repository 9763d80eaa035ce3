#include "analysis/plot/typed_unit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/pole/line.h"

namespace polebank::analysis {
namespace {

constexpr std::size_t kMostVariations = 24;

TypedUnit unitOf(const std::vector<std::string>& words, std::string variation, int rate) {
  if (words.size() % 2 == 0) throw Refusal("{} needs a value after it", quote(words.back()));
  const UnitType& type = findUnitType(words.front());
  std::vector<command::Option> options;
  for (std::size_t i = 1; i < words.size(); i += 2) {
    command::Option& option = options.emplace_back(command::Option{words[i], words[i + 1]});
    if (const auto number = protocol::numberIn(protocol::parseWord(words[i + 1])))
      option.value = *number;
  }
  UnitSetup setup = checkOptions(type, options);
  setup.format.rate = rate;
  return {fmt::format("{}", fmt::join(words, " ")), std::move(variation), &type, options, setup};
}

}  // namespace

bool TypedUnit::gives(std::string_view input) const {
  return std::ranges::any_of(options, [&](const command::Option& option) {
    return equalIgnoringCase(option.name, input);
  });
}

double TypedUnit::valueOf(std::string_view input) const {
  const std::size_t port = findByName(type->inputs, input).value_or(type->inputs.size());
  const Range range = type->inputs.at(port).range;
  return std::clamp<double>(setup.inputs[port], range.low, range.high);
}

std::vector<TypedUnit> unitsOf(const UnitRequest& request) {
  if (request.each.empty()) return {unitOf(request.unit, "", request.rate)};
  if (request.each.size() < 2 || request.each.size() > kMostVariations + 1) {
    throw Refusal("--each {} needs 1 to {} values after it", printable(request.each.front()),
                  kMostVariations);
  }
  std::vector<TypedUnit> units;
  for (const std::string& value : std::span(request.each).subspan(1)) {
    std::vector<std::string> words = request.unit;
    words.insert(words.end(), {request.each.front(), value});
    units.push_back(unitOf(words, request.each.front() + " " + value, request.rate));
  }
  return units;
}

}  // namespace polebank::analysis
