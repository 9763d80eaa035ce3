// A root-locus equation as someone types it, such as "(z - 1)^2 + k (z - 1) / 2 + k^2 z = 0".
#pragma once

#include <string_view>

#include "engine/dsp/polynomial.h"

namespace polebank::analysis {

struct Equation {
  char variable = 's';            ///< or 'z'
  std::vector<Polynomial> terms;  ///< what multiplies each power of k, from none up

  [[nodiscard]] Polynomial at(double k) const;
};

/// Throws a Refusal that says where the text goes wrong.
Equation parseEquation(std::string_view text);

}  // namespace polebank::analysis
