#pragma once

#include <utility>
#include <vector>

#include "engine/control/checks.h"

namespace polebank::protocol::scsynth {

/// scsynth's control buses: numbers that messages write, and that Synths' controls can follow.
class ControlBuses {
 public:
  static constexpr int kCount = 16'384;

  using Writes = std::vector<std::pair<int, double>>;

  [[nodiscard]] double at(int bus) const { return values_.at(bus); }

  /// Writes all, or throws a Refusal for a value that no control could take and writes none.
  void write(const Writes& writes) {
    for (const auto& [bus, value] : writes) checkValue("a bus's value", value);
    for (const auto& [bus, value] : writes) values_.at(bus) = value;
  }

 private:
  std::vector<double> values_ = std::vector<double>(kCount);
};

}  // namespace polebank::protocol::scsynth
