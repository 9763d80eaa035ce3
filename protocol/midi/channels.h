// What the sixteen channels remember between messages: controllers, parameters and MPE zones.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string>

#include "protocol/midi/note.h"
#include "protocol/midi/parameters.h"
#include "protocol/midi/sound_module.h"
#include "protocol/midi/zones.h"

namespace polebank::protocol::midi {

/// A control that a message moved, named as in a map's source, such as "cc/74".
struct Movement {
  std::string name;
  double position = 0;
  int controller = -1;   ///< if it is one
  bool isReset = false;  ///< no hand moved it, so it is neither learned nor presses a button
};

/// How much of a channel goes to General MIDI's effects, from 0 to 1.
struct Sends {
  double reverb = 40.0 / kTop7;
  double chorus = 0;
};

class Channels {
 public:
  /// Takes in a control change. Its low seven bits are joined to a 14-bit controller only if
  /// `mayBeFine`, since many devices use those numbers for knobs of their own.
  std::optional<Movement> control(Event event, bool mayBeFine);

  /// For the controllers that have a meaning of their own, such as volume and pan.
  void express(int channel, int controller, double position);
  void bend(int channel, int value);
  void press(int channel, double pressure) { channels_.at(channel).pressure = pressure; }

  /// As the standard's "reset all controllers" does, which leaves volume, pan and parameters.
  void reset(int channel);

  /// As when switched on, but for the zones, which belong to the patch.
  void resetAll(sysex::Standard standard);

  [[nodiscard]] Expression expressionOf(int channel, double defaultVolume = 1) const;
  /// What its zone's master channel and the master volume and tuning add. It may be kNoChannel.
  [[nodiscard]] Expression expressionAbove(int channel) const;
  /// Gives a note its channel's expression, if it still follows that.
  void follow(Note& note) const;

  [[nodiscard]] std::optional<int> tuningProgramOf(int channel) const;
  [[nodiscard]] int programOf(int channel) const { return soundModule_.programOf(channel); }
  [[nodiscard]] const Sends& sendsOf(int channel) const { return channels_.at(channel).sends; }
  [[nodiscard]] bool isDrums(int channel) const;
  [[nodiscard]] SoundModule& soundModule() { return soundModule_; }

  [[nodiscard]] const Zones& zones() const { return zones_; }
  /// It also gives the zone's channels the bend ranges that MPE asks for.
  void setZone(int master, int members);

 private:
  struct Channel {
    std::array<std::uint8_t, kFirstFine> coarse{};
    std::bitset<kFirstFine> hasCoarse;
    std::bitset<kFirstFine> hasFine;
    Parameters parameters;

    double bend = 0;  ///< -1 to 1
    double wheel = 0;
    double pressure = 0;
    double timbre = 0;
    std::optional<double> volume;
    double expression = 1;
    double pan = 0;
    Sends sends;
  };

  std::optional<Movement> enterData(Event event);
  void setBendRange(int channel, int semitones);

  std::array<Channel, kChannels> channels_;
  Zones zones_;
  SoundModule soundModule_;
};

}  // namespace polebank::protocol::midi
