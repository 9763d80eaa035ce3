// `polebank fit-eq`: from a curve or a list of filters to a patch.
#pragma once

#include <string>
#include <vector>

#include "analysis/chart/chart.h"
#include "analysis/eq/fit.h"
#include "analysis/eq/target.h"
#include "engine/format.h"

namespace polebank::analysis {

struct FitRequest {
  std::string column;       ///< of the levels, by its heading or its number from 1
  std::string rightColumn;  ///< the same for the right channel
  std::string decimal;      ///< "point" or "comma", where the file leaves it open
  TargetOptions target;
  FitOptions fit;
  double mostError = 5;  ///< dB rms
  int rate = Format{}.rate;
  bool isStereo = false;
  std::string name = "eq";

  [[nodiscard]] bool wantsStereo() const { return isStereo || !rightColumn.empty(); }
};

struct InputFile {
  std::string path;
  std::string bytes;
};

struct FitResult {
  std::string patch;
  Figure figure;
  std::vector<std::string> messages;  ///< for the standard error; the patch has them as comments
  std::string failure;                ///< why the patch is not fit for use, if it is not
};

/// Takes one file, or a left and a right one. Throws a Refusal.
FitResult fitEq(const std::vector<InputFile>& files, const FitRequest& request);

}  // namespace polebank::analysis
