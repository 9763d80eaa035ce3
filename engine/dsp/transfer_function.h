#pragma once

#include <vector>

#include "engine/dsp/polynomial.h"

namespace polebank {

/// A linear filter, apart from its delay in whole steps.
///
/// Its factors are polynomials in z - 1, since those in z lose the poles of a low cutoff to
/// rounding. They are kept apart because a root that a product repeats cannot be found precisely.
struct TransferFunction {
  using Factors = std::vector<Polynomial>;

  Factors numerator = {};
  Factors denominator = {};
  int oversampling = 1;  ///< how many steps it takes in a frame

  /// Puts `next` after it.
  void append(const TransferFunction& next);

  /// At a frequency in cycles a frame.
  [[nodiscard]] double gainAt(double frequency) const;

  // In the z-plane of the frames. Those that oversampling puts above half the rate are left out.
  [[nodiscard]] std::vector<Complex> poles() const;
  [[nodiscard]] std::vector<Complex> zeros() const;

  /// The whole denominator. Its roots are the poles less 1.
  [[nodiscard]] Polynomial characteristic() const;
};

}  // namespace polebank
