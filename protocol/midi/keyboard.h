#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/format.h"
#include "protocol/midi/note.h"
#include "protocol/midi/zones.h"

namespace polebank::protocol::midi {

/// The keys and pedals of every port, and so which notes go on. It makes no sound: move any number
/// of keys and pedals, and then ask `settle` what came of it.
///
/// A note-off ends the oldest note of its key, because a sequencer may start the next one first.
/// From a keyboard the same messages mean that a note-off was lost, and then none will come for the
/// newer note. So outside songs, a note that is passed over waits only so long for its own.
class Keyboard {
 public:
  static constexpr std::size_t kMostNotesOfAKey = 3;

  /// A note-off this close behind a note-on is too quick for a finger, and surely an overlap.
  static constexpr double kOverlapSeconds = 0.05;
  static constexpr double kWaitAfterOverlapSeconds = 30;
  static constexpr double kWaitInDoubtSeconds = 1.5;

  /// Both must outlive it.
  Keyboard(const Zones& zones, const Format& format) : zones_(zones), format_(format) {}

  void press(const Note& note, int port, Frame now);
  void lift(Key key, Frame now);
  /// Takes the controller of the sustain or the sostenuto pedal.
  void movePedal(Event event, int port);

  void liftKeys(ChannelSet channels);
  void liftPedals(ChannelSet channels);
  void releasePort(int port);
  /// Drops their notes, which `settle` will not mention.
  void forget(ChannelSet channels);

  /// When the next wait for a note-off is over, or kNever.
  [[nodiscard]] Frame nextDue() const;
  void liftDue(Frame now);

  /// What has changed since the last call. A new note counts as held by its key.
  Holds settle();

 private:
  struct Stroke {
    std::uint64_t id;
    Key key;
    double velocity;
    Frame struck;
    bool isCaught;          ///< by the sostenuto pedal
    bool isDown = true;     ///< its note-off is still to come
    bool isCutOff = false;  ///< by a later stroke of its key
    Frame due = kNever;
    Hold hold = Hold::kKey;  ///< as last settled
  };

  /// By the port that pressed them, while they are down.
  struct Pedals {
    std::optional<int> sustain;
    std::optional<int> sostenuto;
  };

  void makeRoomFor(Key key, double velocity);
  [[nodiscard]] bool isPressed(std::optional<int> Pedals::* pedal, int channel) const;
  [[nodiscard]] Hold holdOf(const Stroke& stroke) const;

  const Zones& zones_;
  const Format& format_;
  std::vector<Stroke> strokes_;  ///< oldest first
  std::array<Pedals, kChannels> pedals_;
};

}  // namespace polebank::protocol::midi
