// What the tests of modulators and effects share.
#pragma once

#include <array>
#include <cmath>
#include <string>

#include "engine/units/unit_type.h"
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

/// Plays three notes, one of them in a voice that was used before, with every input of `node`
/// jumping now and then. Whether a signal counts as steady then depends on the block size.
inline Samples playWithJumps(const std::string& node, const UnitType& type, const Format& format,
                             int block) {
  std::string text = fmt::format("/new /i instrument voices 2\n/new /i/x {}\n", node);
  int count = 0;
  for (const InputSpec& input : type.inputs) {
    text += fmt::format(R"(
      /new /i/to_{0} random density {1} low {2} high {3}
      /connect /i/to_{0} /i/x/{0}
    )",
                        input.name, ++count == 1 ? 400 : 40, input.initial == 0 ? -0.3 : 0,
                        input.initial == 0 ? 0.6 : input.initial / 2);
  }
  for (const OutputSpec& output : type.outputs) {
    text += fmt::format("/connect /i/x/{} /i/out/left 0.01\n", output.name);
  }
  return render(text + "/note /i 60 1\n@0.013 /note /i 62 1\n@0.1 /note /i 64 1", 9'000, format,
                block)
      .left();
}

}  // namespace polebank::test
