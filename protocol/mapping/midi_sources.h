#pragma once

#include <string>

#include "protocol/mapping/dialect.h"

namespace polebank::protocol::mapping {

/// MIDI's controls as the sources of maps, and which of them a /learn may take. A channel counts
/// from 0, a name is such as "cc/74", and a position is from 0 to 1.
class MidiSources {
 public:
  explicit MidiSources(Dialect& maps) : maps_(maps) {}

  /// On that channel, or on any.
  [[nodiscard]] bool isMapped(int channel, const std::string& name) const;

  /// Maps it if something is being learned and it suits that.
  void offer(int channel, const std::string& name, double position);

  /// Offers it and moves it. Returns whether it is mapped. Throws a Refusal.
  bool move(int channel, const std::string& name, double position);

  /// Puts it back where it rests. Nobody has touched it, so nothing is learned or pressed.
  void restore(int channel, const std::string& name, double position) const;

 private:
  Dialect& maps_;
};

}  // namespace polebank::protocol::mapping
