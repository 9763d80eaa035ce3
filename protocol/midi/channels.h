// What the sixteen channels remember between messages: controllers, parameters and MPE zones.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string>

#include "protocol/midi/midi_event.h"
#include "protocol/midi/zones.h"

namespace polebank::protocol::midi {

/// All that shapes a note after it has been struck.
struct Expression {
  double bend = 0;  ///< semitones
  double pressure = 0;
  double timbre = 0;
  double gain = 1;
  double pan = 0;

  /// A note's own together with its zone's.
  [[nodiscard]] Expression plus(const Expression& other) const {
    return {bend + other.bend, pressure + other.pressure, timbre + other.timbre, gain * other.gain,
            pan + other.pan};
  }
};

/// A control that a message moved, named as in a map's source, such as "cc/74".
struct Movement {
  std::string name;
  double position = 0;
  int controller = -1;  ///< if it is one
};

class Channels {
 public:
  /// Takes in a control change. Its low seven bits are joined to a 14-bit controller only if
  /// `mayBeFine`, since many devices use those numbers for knobs of their own.
  std::optional<Movement> control(Event event, bool mayBeFine);

  /// For the controllers that have a meaning of their own: volume, pan, expression and timbre.
  void express(int channel, int controller, double position);
  void bend(int channel, int value);
  void press(int channel, double pressure) { channels_.at(channel).pressure = pressure; }

  /// As the standard's "reset all controllers" does, which leaves volume, pan and parameters.
  void reset(int channel);

  [[nodiscard]] Expression expressionOf(int channel) const;

  [[nodiscard]] const Zones& zones() const { return zones_; }
  /// It also gives the zone's channels the bend ranges that MPE asks for.
  void setZone(int master, int members);

 private:
  static constexpr int kNoParameter = 0x3fff;

  struct Channel {
    std::array<std::uint8_t, kFirstFine> coarse{};
    std::bitset<kFirstFine> hasCoarse;
    std::bitset<kFirstFine> hasFine;
    int parameter = kNoParameter;
    bool isRegistered = true;
    int data = 0;

    double wheel = 0;  ///< -1 to 1
    double bendRange = 2;
    double coarseTuning = 0;
    double fineTuning = 0;
    double pressure = 0;
    double timbre = 0;
    double volume = 1;
    double expression = 1;
    double pan = 0;
  };

  static void select(Channel& channel, Event event);
  std::optional<Movement> enterData(Event event);
  void setRegistered(int channel);

  std::array<Channel, kChannels> channels_;
  Zones zones_;
};

}  // namespace polebank::protocol::midi
