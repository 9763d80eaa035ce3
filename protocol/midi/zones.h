#pragma once

#include <algorithm>
#include <optional>

#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi {

/// MPE's two zones. Each is a master channel at one end, with member channels next to it that
/// carry one note each.
struct Zones {
  static constexpr int kLowerMaster = 0;
  static constexpr int kUpperMaster = kChannels - 1;

  int lowerMembers = 0;
  int upperMembers = 0;

  /// The zone that is set last takes channels from the other.
  void set(int master, int members) {
    (master == kLowerMaster ? lowerMembers : upperMembers) = members;
    int& other = master == kLowerMaster ? upperMembers : lowerMembers;
    if (members > 0) other = std::max(std::min(kChannels - 2 - members, other), 0);
  }

  /// The master of the zone that `channel` is a member of.
  [[nodiscard]] std::optional<int> masterOf(int channel) const {
    if (channel > kLowerMaster && channel <= lowerMembers) return kLowerMaster;
    if (channel < kUpperMaster && channel >= kUpperMaster - upperMembers) return kUpperMaster;
    return std::nullopt;
  }

  /// The channel itself and, since a master speaks for them, its members.
  [[nodiscard]] ChannelSet governedBy(int channel) const {
    ChannelSet channels;
    for (int other = 0; other < kChannels; ++other) {
      channels[other] = other == channel || masterOf(other) == channel;
    }
    return channels;
  }
};

}  // namespace polebank::protocol::midi
