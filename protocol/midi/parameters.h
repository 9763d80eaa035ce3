#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>

#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi {

/// One channel's registered and non-registered parameters (RPNs and NRPNs): which is selected, and
/// the 14 bits that each was last given.
class Parameters {
 public:
  enum Registered : std::uint8_t {
    kBendRange = 0,
    kFineTuning = 1,
    kCoarseTuning = 2,
    kTuningProgram = 3,
    kTuningBank = 4,
    kZone = 6,
  };

  struct Entry {
    bool isRegistered;
    int number;
    int value;
  };

  /// Takes controllers 98 to 101.
  void select(Event event);
  void deselect() { selected_ = kNone; }
  [[nodiscard]] bool hasSelection() const { return selected_ != kNone; }

  /// Takes data entry, increment or decrement for the one that is selected.
  Entry enter(Event event);

  void set(Registered number, int value) { values_[{true, number}] = value; }

  // In semitones.
  [[nodiscard]] double bendRange() const;
  [[nodiscard]] double tuning() const;

  /// 128 times the bank plus the program, once one has been chosen.
  [[nodiscard]] std::optional<int> tuningProgram() const;

 private:
  static constexpr int kNone = kTop14;

  [[nodiscard]] int valueOf(bool isRegistered, int number) const;
  [[nodiscard]] int stepped(int value, int step) const;

  int selected_ = kNone;
  bool isRegistered_ = true;
  bool hasFineData_ = false;
  std::map<std::pair<bool, int>, int> values_;  ///< by whether it is registered, and its number
};

}  // namespace polebank::protocol::midi
