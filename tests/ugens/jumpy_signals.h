// Inputs for UGens that count and compare, which must be the same on both servers to the last bit.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "tests/support/scsynth.h"

namespace polebank::test {

/// Statements that name `x` and `y`, whole numbers that jump about zero, and `t` and `u`, triggers
/// that are rarer. They change on every frame, from a Synth's first value on.
inline std::string jumpySignals(const std::string& rate, int seed, const std::string& suffix = "") {
  return fmt::format(
      "n = EnvGen.{0}(1, 1, 0, 1, 0, 0, 1, -99, -99, {1}, 1, 1, 0).round(1) + {2}; "
      "x{3} = n.mod(101).squared.mod(13) - 5; y{3} = (n.mod(89) + 3).cubed.mod(17) - 8; "
      "t{3} = (n.mod(97).cubed.mod(11) - 7).max(n.mod(2).neg); "
      "u{3} = (n.mod(83).squared.mod(23) > 15); ",
      rate, rate == "ar" ? kRate : kRate / kSliceFrames, seed, suffix);
}

/// Each text has `{0}` for its rate, and may use those signals, or `xk` and so on at control rate.
inline void expectSameWithJumpySignals(const std::vector<std::string>& texts,
                                       const std::vector<std::string>& rates = {"ar", "kr"},
                                       double tolerance = 1e-5) {
  constexpr std::size_t kMostChannels = 60;
  Trial trial{.texts = {}, .seconds = 0.12};
  for (const std::string& text : texts) {
    for (const std::string& rate : rates) {
      // The triggers start low, rising, falling and high.
      for (const int seed : {0, 1, 2, 4, 6}) {
        trial.texts.push_back(jumpySignals("kr", seed, "k") + jumpySignals(rate, seed) +
                              fmt::format(fmt::runtime(text), rate));
      }
    }
    if (trial.texts.size() >= kMostChannels || &text == &texts.back()) {
      expectSameAsScsynth(trial, tolerance);
      trial.texts.clear();
    }
  }
}

}  // namespace polebank::test
