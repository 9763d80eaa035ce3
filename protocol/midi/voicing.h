#pragma once

#include <cstdint>
#include <vector>

#include "protocol/native/arguments.h"

namespace polebank::protocol::midi {

/// How the keys that are held become a pattern.
struct Arpeggio {
  enum class Order : std::uint8_t { kOff, kUp, kDown, kUpDown, kDownUp, kPlayed, kRandom, kChord };
  static constexpr int kMaxOctaves = 8;

  Order order = Order::kOff;
  int octaves = 1;
  double beats = 0.25;  ///< of a step
  double gate = 0.5;    ///< a note's share of its step
  double swing = 0;

  [[nodiscard]] bool isOn() const { return order != Order::kOff; }
  bool operator==(const Arpeggio&) const = default;
};

/// How keys become voices.
struct Voicing {
  enum class Mode : std::uint8_t { kPoly, kMono, kLegato };
  /// Where the envelopes of a mono or legato part start from.
  enum class Retrigger : std::uint8_t { kZero, kLevel };
  /// Which key's a legato phrase has.
  enum class Velocity : std::uint8_t { kFirst, kFollow };
  /// Whether /note goes through the voicing and the tuning too.
  enum class Notes : std::uint8_t { kMidi, kAll };
  static constexpr int kMaxUnison = 16;

  Mode mode = Mode::kPoly;
  double glide = 0;  ///< seconds
  int unison = 1;
  double detune = 0;  ///< semitones, of the outermost voices
  double spread = 0;  ///< their pan
  Retrigger retrigger = Retrigger::kZero;
  Velocity velocity = Velocity::kFirst;
  Notes notes = Notes::kMidi;
  Arpeggio arpeggio;

  /// With the NAME VALUE pairs on top. Throws a Refusal.
  [[nodiscard]] Voicing with(Arguments& arguments) const;
  [[nodiscard]] std::vector<Argument> toArguments() const;
  bool operator==(const Voicing&) const = default;
};

}  // namespace polebank::protocol::midi
