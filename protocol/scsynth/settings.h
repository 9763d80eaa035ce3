// Controls as messages name them, before it is known which Synth they are for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "protocol/native/arguments.h"

namespace polebank::protocol::scsynth {

/// How many controls one message may name.
inline constexpr int kMaxSettings = 16'384;

/// The bus that a control follows.
struct Bus {
  int number = -1;  ///< negative takes the control off its bus
  bool isAudio = false;

  /// How many there are of that kind.
  static int count(bool isAudio);

  /// As a message has it: "c5" or "a16".
  [[nodiscard]] std::string name() const;
};

/// A control by name or by number, and then so many further on.
struct Setting {
  Argument control;
  int offset = 0;
  Argument value = 0.0;  ///< as it came, so it may be no number
  std::optional<Bus> bus = std::nullopt;
};

/// `value` may name a bus.
Setting settingOf(const Argument& control, int offset, const Argument& value);

/// All the rest of `arguments`, as controls each with a value or an array.
std::vector<Setting> readPairs(Arguments& arguments);

/// The same where each control has a count, and then so many values.
std::vector<Setting> readRanges(Arguments& arguments);

/// An infinity if it is too large.
float toFloat(double value);

}  // namespace polebank::protocol::scsynth
