// Ways to excite a filter at /main/x, and the names of the filters that have a cutoff and a q.
#pragma once

#include <array>
#include <complex>
#include <numbers>
#include <string>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {

using Complex = std::complex<double>;
inline constexpr double kPi = std::numbers::pi;

inline constexpr std::array kLadderModels{"x1",       "x1three",  "compromise", "bilinear",
                                          "backward", "polezero", "tpt"};

inline std::vector<std::string> resonantFilters() {
  std::vector<std::string> nodes{
      "svf model tpt", "svf model chamberlin", "svf model dutilleux", "svf model variant",
      "wise",          "polygon stages 3",     "polygon stages 8"};
  for (const char* model : kLadderModels) nodes.push_back(fmt::format("ladder model {}", model));
  return nodes;
}

inline double angleOf(double hertz) {
  return 2 * kPi * hertz / kRate;
}

inline Complex zAt(double hertz) {
  return std::polar(1.0, angleOf(hertz));
}

/// The analog frequency that the bilinear transform puts at `hertz`, where `cutoff` is 1.
inline Complex warped(double hertz, double cutoff) {
  return {0, std::tan(angleOf(hertz) / 2) / std::tan(angleOf(cutoff) / 2)};
}

inline Ringing ringingOf(const std::string& type, double cutoff, double q, const Format& format) {
  const auto frames = static_cast<Frame>(10 * format.rate / cutoff) + 64;
  const auto node = fmt::format("{} in 0.5 cutoff {} q {}", type, cutoff, q);
  return measureRinging(probe(node, frames, format), cutoff, format.rate);
}

inline Samples impulseResponse(const std::string& node, const Format& format = {},
                               const char* output = "", Frame frames = 16'384) {
  return probe(node + " in 1", frames, format, fmt::format("@{} /main/x/in 0", 1.0 / format.rate),
               output);
}

/// How far the gain at `hertz` is from that of `expected`, in dB.
inline double missDb(const Samples& response, double hertz, Complex expected) {
  return decibels(std::abs(responseAt(response, hertz, kRate) / expected));
}

inline std::string feedSine(double hertz, double amp) {
  return fmt::format("/new /main/s sine freq {} amp {}\n/connect /main/s /main/x\n", hertz, amp);
}

}  // namespace polebank::test
