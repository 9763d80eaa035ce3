#pragma once

#include <span>

#include "engine/control/model.h"

namespace polebank::protocol {

/// The values that a fader's travel, from 0 to 1, stands for.
struct Span {
  double low = 0;
  double high = 1;
  bool isExponential = false;

  [[nodiscard]] double valueAt(double position) const;
  /// From 0 to 1, even for a value outside the span.
  [[nodiscard]] double positionOf(double value) const;
  [[nodiscard]] const char* curveName() const { return isExponential ? "exp" : "lin"; }
};

/// A control's own span, or else the part of an input's range that is of use on a fader.
Span usualSpan(const UnitType& type, std::span<const double> settings, std::size_t port);

inline Span usualSpan(InputPort input) {
  return usualSpan(*input.node->type, input.node->settings, input.port);
}

}  // namespace polebank::protocol
