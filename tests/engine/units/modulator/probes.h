// What the tests of modulators and effects share.
#pragma once

#include <array>
#include <cmath>
#include <string>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {

inline constexpr std::array kUsualRates{44'100, 48'000, 96'000, 192'000};

/// `probe`, for a length in seconds.
inline Samples probeFor(double seconds, const std::string& node, const Format& format,
                        const std::string& more = "", const std::string& output = "") {
  return probe(node, format.frames(seconds), format, more, output);
}

/// Lines that make `source` and connect it to that input of the probe.
inline std::string feed(const std::string& source, const std::string& input = "in") {
  return fmt::format("/new /main/to_{1} {0}\n/connect /main/to_{1} /main/x/{1}\n", source, input);
}

inline double valueAt(Sound sound, double seconds, int rate = kRate) {
  return sound[std::lround(seconds * rate)];
}

inline Sound between(Sound sound, double from, double to, int rate = kRate) {
  const auto first = std::lround(from * rate);
  return sound.subspan(first, std::lround(to * rate) - first);
}

/// Why such a node is refused.
inline std::string refusalOfNode(const std::string& node) {
  return Studio().refusalOf("/new /main/x " + node);
}

}  // namespace polebank::test
