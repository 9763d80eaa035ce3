#pragma once

#include <cstdint>
#include <optional>

#include "protocol/mapping/span.h"

namespace polebank::protocol {

/// The numbers that a control sends from one end of its travel to the other.
class Travel {
 public:
  /// A range that is given: from 0 to 1, unless a map says otherwise.
  explicit Travel(Span range = {}) : range_(range) {}

  /// A range that is worked out from the numbers as they come.
  static Travel toBeFound();

  [[nodiscard]] const Span& range() const { return range_; }
  [[nodiscard]] bool isBeingFound() const { return isBeingFound_; }

  /// Takes in the next number, and returns its position from 0 to 1.
  double follow(double value);

  /// Says that the control has come to rest, so that it need not turn back to show an end.
  void settle();

  /// Once only: the number that shows that the control does not keep to a range that was given.
  std::optional<double> takeExcess();

 private:
  /// The furthest that it has gone in one direction.
  struct End {
    double value = 0;
    bool wasMovedTo = false;  ///< and is not merely where it was first touched
    bool hasTurnedThere = false;
  };

  void watch(double value);
  void explore(double value);
  void findRange();

  Span range_;
  bool isBeingFound_ = false;
  bool hasMoved_ = false;
  End low_;
  End high_;
  std::uint64_t timesOutside_ = 0;
  std::optional<double> excess_;
  bool hasComplained_ = false;
};

}  // namespace polebank::protocol
