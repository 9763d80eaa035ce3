#include "protocol/mapping/span.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/units/catalog.h"

namespace polebank::protocol {

double Span::valueAt(double position) const {
  return isExponential ? low * std::pow(high / low, position) : std::lerp(low, high, position);
}

double Span::positionOf(double value) const {
  if (low == high) return 0;
  value = std::clamp(value, std::min(low, high), std::max(low, high));
  return isExponential ? std::log(value / low) / std::log(high / low)
                       : (value - low) / (high - low);
}

Span usualSpan(const UnitType& type, std::span<const double> settings, std::size_t port) {
  static const std::map<std::string_view, Span> kByName{{"freq", {20, 20'000, true}},
                                                        {"cutoff", {20, 20'000, true}},
                                                        {"sync", {20, 4'000, true}},
                                                        {"pitch", {-24, 24}},
                                                        {"bend", {-2, 2}},
                                                        {"glide", {-24, 24}},
                                                        {"q", {0.5, 40, true}},
                                                        {"drive", {0, 10}},
                                                        {"attack", {0.001, 10, true}},
                                                        {"decay", {0.001, 10, true}},
                                                        {"release", {0.001, 10, true}}};
  const InputSpec& spec = type.inputs[port];
  if (&type == &controlUnit()) {
    return {settings[0], settings[1], settings[2] != 0};
  }
  if (&type == &lfoUnit() && spec.name == "freq") return {0.05, 50, true};
  if (&type == &delayUnit() && spec.name == "time") {
    return {settings[0] / 200, settings[0], true};
  }
  if (const auto found = kByName.find(spec.name); found != kByName.end()) return found->second;
  if (spec.range.high != Range{}.high) return {spec.range.low, spec.range.high};
  return {};
}

}  // namespace polebank::protocol
