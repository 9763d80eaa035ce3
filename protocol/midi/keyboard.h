#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "protocol/midi/note.h"
#include "protocol/midi/zones.h"

namespace polebank::protocol::midi {

/// The keys and pedals of every port, and so which notes go on. It makes no sound: move any number
/// of keys and pedals, and then ask `settle` what came of it.
class Keyboard {
 public:
  /// `zones` must outlive it.
  explicit Keyboard(const Zones& zones) : zones_(zones) {}

  void press(const Note& note, int port);
  void lift(Key key);
  /// Ends the key's note, whatever the pedals say.
  void damp(Key key);
  /// Takes the controller of the sustain or the sostenuto pedal.
  void movePedal(Event event, int port);

  void liftKeys(ChannelSet channels);
  void liftPedals(ChannelSet channels);
  void releasePort(int port);
  /// Drops their notes, which `settle` will not mention.
  void forget(ChannelSet channels);

  /// The notes that have ended since the last call.
  std::set<std::uint64_t> settle();

 private:
  struct Stroke {
    std::uint64_t id;
    Key key;
    bool isDown = true;
    bool isCaught = false;  ///< by the sostenuto pedal
    bool isDamped = false;
  };

  /// By the port that pressed them, while they are down.
  struct Pedals {
    std::optional<int> sustain;
    std::optional<int> sostenuto;
  };

  [[nodiscard]] bool isPressed(std::optional<int> Pedals::* pedal, int channel) const;

  const Zones& zones_;
  std::vector<Stroke> strokes_;  ///< oldest first
  std::array<Pedals, kChannels> pedals_;
};

}  // namespace polebank::protocol::midi
