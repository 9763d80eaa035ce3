#pragma once

#include <optional>
#include <vector>

#include "protocol/midi/midi_event.h"
#include "protocol/native/arguments.h"

namespace polebank::protocol::midi {

/// What pitch each MIDI key has, by Scala's model: a scale, and a map from keys to its degrees.
class Tuning {
 public:
  static constexpr int kMaxDegrees = 2'048;

  // With no arguments, these go back to equal temperament and to the plain map. They throw a
  // Refusal.
  void setScale(Arguments& arguments);
  void setKeyboardMap(Arguments& arguments);

  /// As a fractional key of equal temperament, or nothing for a key that is to stay silent.
  [[nodiscard]] std::optional<double> pitchOf(int key) const;

  [[nodiscard]] std::vector<Message> dump() const;

 private:
  struct KeyboardMap {
    int firstKey = 0;
    int lastKey = kKeys - 1;
    int middleKey = 60;  ///< has degree 0
    int referenceKey = 60;
    double referencePitch = 60;
    int octaveDegree = 0;
    std::vector<std::optional<int>> degrees;  ///< if empty, each key is the next degree
    std::vector<Argument> given;
  };

  [[nodiscard]] double centsOfDegree(int degree) const;
  [[nodiscard]] std::optional<double> centsOfKey(const KeyboardMap& map, int key) const;

  std::vector<double> cents_;  ///< of degrees 1 and up; the last is the period
  KeyboardMap map_;
};

}  // namespace polebank::protocol::midi
