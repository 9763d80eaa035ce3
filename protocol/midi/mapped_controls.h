#pragma once

#include <functional>
#include <set>
#include <string>
#include <utility>

#include "protocol/midi/channels.h"
#include "protocol/midi/note.h"

namespace polebank::protocol::midi {

/// The maps, as MIDI sees them.
struct Maps {
  /// Whether a source such as "cc/74" is mapped on a channel.
  std::function<bool(int channel, const std::string& name)> has;
  /// Maps it if something is being learned and it suits that.
  std::function<void(int channel, const Movement& movement)> offer;
  /// Moves it, after offering it. Returns whether it is mapped.
  std::function<bool(int channel, const Movement& movement)> move;
};

/// Moves the maps, and remembers the mapped keys (pads) that are down and the wheels that are off
/// their rest, so that each can be let go. Whatever moves a map may throw its Refusal.
class MappedControls {
 public:
  explicit MappedControls(Maps maps) : maps_(std::move(maps)) {}

  [[nodiscard]] bool has(int channel, const std::string& name) const {
    return maps_.has(channel, name);
  }
  void offer(int channel, const Movement& movement) const { maps_.offer(channel, movement); }

  // These two return whether it is mapped.
  bool move(int channel, const Movement& movement);
  bool pressPad(Key key, double velocity);

  void liftPad(Key key);
  void liftPads(const std::function<bool(Key)>& isMeant);

  /// Returns the wheels and pedals that "reset all controllers" names. Only those that have moved:
  /// most songs begin with that message, and it must not undo the patch's own values.
  void reset(ChannelSet channels);

  void forget();

 private:
  Maps maps_;
  std::set<Key> pads_;
  std::set<std::pair<int, std::string>> moved_;  ///< by channel and name
};

}  // namespace polebank::protocol::midi
