#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string>

#include "protocol/osc/packet.h"
#include "protocol/osc/peer.h"
#include "server/live/recent_map.h"

namespace polebank::server {

/// Notices senders whose clocks are wrong, and on request corrects their timetags.
///
/// All that can be seen is a timetag's lead: how far ahead of our clock it is when it arrives. A
/// sender may schedule far ahead, but will hardly begin by doing only that, so its clock is judged
/// by the least lead in its first second.
class SenderClocks {
 public:
  using Warn = std::function<void(const std::string&)>;

  explicit SenderClocks(Warn warn) : warn_(std::move(warn)) {}

  /// Takes a packet that came at `now`. If it `corrects`, the timetags of a wrong clock are moved.
  void observe(std::span<protocol::TimedMessage> packet, const protocol::Peer& sender,
               protocol::Timetag now, bool corrects);

  /// Judges the senders whose first second is over.
  void poll(protocol::Timetag now);

 private:
  struct Clock {
    protocol::Timetag since;   ///< on our clock: its first packet, or the first after a jump
    protocol::Timetag sample;  ///< on its own: the timetag with the least lead
    double leastLead = 0;      ///< since `lastTrim`
    protocol::Timetag lastTrim;
    protocol::Timetag lateSince = {};
    double lastLead = 0;
    double error = 0;  ///< the least lead of its first second
    double correction = 0;
    bool isNew = true;
    bool corrects = false;
  };

  [[nodiscard]] static bool hasJumped(Clock& clock, double lead, protocol::Timetag now);
  static void correct(Clock& clock, protocol::Timetag now);
  void judge(const protocol::Peer& sender, const Clock& clock) const;

  Warn warn_;
  RecentMap<protocol::Peer, Clock, 1'024> clocks_;
  std::deque<protocol::Peer> newcomers_;
};

}  // namespace polebank::server
