// One channel of an equaliser, as the nodes that will play it.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "analysis/curve/gain_curve.h"
#include "engine/dsp/eq_design.h"

namespace polebank::analysis {

/// An `svf` node whose three outputs are mixed. That can make any stable filter of two poles.
struct SvfMix {
  double cutoff;
  double q;
  double low;
  double band;
  double high;
  std::string purpose;  ///< for a comment, since the mix does not show it

  [[nodiscard]] double decibelsAt(double hertz, int rate) const;
};

struct Delay {
  int frames;

  [[nodiscard]] static double decibelsAt(double /*hertz*/, int /*rate*/) { return 0; }
};

using Stage = std::variant<eq::Section, SvfMix, Delay>;

struct Chain {
  double level = 0;  ///< dB, of a plain gain at its start
  std::vector<Stage> stages = {};

  /// `points` with the chain's gain at each of their frequencies.
  [[nodiscard]] GainCurve responseAt(GainCurve points, int rate) const;
};

/// The lines that build `chains` in /main: one that feeds both outputs, or a left and a right.
std::string patchOf(const std::vector<Chain>& chains, const std::string& name, int rate);

/// Throws a Refusal unless every node that is named after `name` can be made.
void checkPatchName(const std::string& name);

}  // namespace polebank::analysis
