// One filter, as Equalizer APO, AutoEq and REW write it: "PK Fc 100 Hz Gain -3 dB Q 1.41".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/eq/chain.h"

namespace polebank::analysis {

struct FilterSyntax {
  int rate;
  char decimalMark = 0;      ///< of the file, or 0 if nothing shows it
  bool isMarkGiven = false;  ///< by the user

  /// Equalizer APO takes the Fc of "LS" or "HS" with a Q for a corner, but AutoEq and REW mean the
  /// middle of the slope by the same words.
  bool shelvesHaveCorners = false;
};

/// Nothing for a slot that is not used. Throws a Refusal.
std::optional<Stage> readFilter(std::string_view text, const FilterSyntax& syntax,
                                std::vector<std::string>& warnings);

/// A gain, Q or time. They never run to thousands, so either mark is the decimal one.
double smallNumberIn(std::string_view text, std::string_view what);

}  // namespace polebank::analysis
