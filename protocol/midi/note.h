#pragma once

#include <compare>
#include <cstdint>
#include <map>

#include "protocol/midi/kit.h"
#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi {

/// The port of MIDI files. Unlike any other it is sure to send a note-off for every note-on.
inline constexpr int kSongPort = -1;

/// One key of one keyboard.
struct Key {
  int port = 0;
  int channel = 0;
  int number = 0;
  auto operator<=>(const Key&) const = default;
};

/// All that shapes a note after it has been struck.
struct Expression {
  double bend = 0;  ///< semitones
  double pressure = 0;
  double timbre = 0;
  double gain = 1;
  double pan = 0;
  double wheel = 0;  ///< the modulation wheel

  /// A note's own together with its zone's.
  [[nodiscard]] Expression plus(const Expression& other) const {
    return {bend + other.bend, pressure + other.pressure, timbre + other.timbre,
            gain * other.gain, pan + other.pan,           wheel + other.wheel};
  }
};

/// What keeps a note going.
enum class Hold : std::uint8_t { kNothing, kPedal, kKey };

/// The notes whose hold has changed, by their ids.
using Holds = std::map<std::uint64_t, Hold>;

struct Note {
  /// That of a /note, which no pedal or wheel reaches.
  static constexpr int kNoChannel = -1;

  std::uint64_t id = 0;
  int channel = 0;
  int key = 0;
  double pitch = 0;
  double velocity = 0;
  double pressure = 0;  ///< its own, on top of its channel's
  Hold hold = Hold::kKey;
  Expression expression = {};  ///< its channel's, when it last followed that
  const Drum* drum = nullptr;  ///< if it is a piece of the kit
  double defaultVolume = 1;    ///< while its channel has not been told one

  [[nodiscard]] bool isOn(ChannelSet channels) const {
    return channel != kNoChannel && channels[channel];
  }
};

}  // namespace polebank::protocol::midi
