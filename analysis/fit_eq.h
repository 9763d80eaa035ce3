// `polebank fit-eq`: from a table to a patch.
#pragma once

#include "analysis/chart/chart.h"
#include "analysis/eq/fit.h"
#include "analysis/formats/curve_table.h"
#include "engine/format.h"

namespace polebank::analysis {

struct FitRequest {
  std::string path;  ///< "-" for the standard input
  TableOptions table;
  FitOptions fit;
  int rate = Format{}.rate;
  double from = 20;  ///< Hz
  double to = 20'000;
  double smoothing = 0;  ///< octaves
  bool inverts = false;
  std::string name = "eq";
  std::string picture;
};

struct FitResult {
  std::string patch;
  Figure figure;
};

FitResult fitCurve(const GainCurve& curve, const FitRequest& request);

/// Reads the table, saves the picture if one is asked for, and gives the patch.
std::string fitEq(const FitRequest& request);

}  // namespace polebank::analysis
