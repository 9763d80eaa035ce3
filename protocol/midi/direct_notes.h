#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "protocol/midi/parts.h"
#include "protocol/midi/tuner.h"

namespace polebank::protocol::midi {

/// The notes of /note that go through a voicing and the tuning, until a release or their own length
/// ends them.
class DirectNotes {
 public:
  /// All must outlive it.
  DirectNotes(const Controller& controller, const Tuner& tuner, Parts& parts)
      : controller_(controller), tuner_(tuner), parts_(parts) {}

  /// Returns false if the engine is still to be given the command. Throws a Refusal.
  bool play(const command::Note& command);

  /// The first end of those that have a length, or kNever.
  [[nodiscard]] Frame nextDue() const;
  /// The parts are still to be told.
  Holds takeDue(Frame now);

  void clear() { entries_.clear(); }

 private:
  struct Entry {
    std::uint64_t id;
    std::string instrument;
    float key;  ///< as the engine compares them, so that 32 and 64 bits agree
    Frame end;
  };

  Holds take(const std::function<bool(const Entry&)>& ends);

  const Controller& controller_;
  const Tuner& tuner_;
  Parts& parts_;
  std::vector<Entry> entries_;  ///< oldest first
};

}  // namespace polebank::protocol::midi
