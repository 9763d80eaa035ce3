// Reads the filter lists of Equalizer APO, AutoEq and REW.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "analysis/eq/chain.h"
#include "analysis/formats/text_lines.h"

namespace polebank::analysis {

struct FilterList {
  struct Channel {
    Chain chain;
    std::vector<GainCurve> curves;  ///< of GraphicEQ lines, which have yet to be fitted
  };

  std::array<Channel, 2> channels;  ///< left and right
  bool isStereo = false;            ///< whether anything was given to one of them alone
  std::vector<std::string> warnings;
};

struct ListOptions {
  int rate;
  std::string decimal = {};           ///< "point" or "comma", where the list leaves it open
  std::filesystem::path folder = {};  ///< from which an Include counts
};

/// As opposed to a table of frequency and level.
bool isFilterList(const Lines& lines);

/// Throws a Refusal that names the line, for anything that would change the sound and cannot be
/// played.
FilterList readFilterList(const Lines& lines, const ListOptions& options);

}  // namespace polebank::analysis
