#pragma once

#include <cstddef>
#include <map>

#include "engine/format.h"
#include "protocol/osc/peer.h"

namespace polebank::protocol::scsynth {

/// Which clients have asked, with /error, not to hear of their mistakes. sclang does so around
/// messages for nodes that may be gone.
class ErrorModes {
 public:
  /// 0 turns them off and 1 on. -1 turns them off until -2, or the end of the bundle, all of which
  /// is carried out at one frame.
  void set(const Peer& peer, int mode, Frame frame) {
    if (modes_.size() >= kMostClients && !modes_.contains(peer)) modes_.erase(modes_.begin());
    Mode& own = modes_[peer];
    if (mode >= 0) {
      own.isOff = mode == 0;
      return;
    }
    if (own.frame != frame) own = {own.isOff, frame, 0};
    own.depth += mode == -1 ? 1 : -1;
  }

  [[nodiscard]] bool areOff(const Peer& peer, Frame frame) const {
    const auto found = modes_.find(peer);
    return found != modes_.end() &&
           (found->second.isOff || (found->second.frame == frame && found->second.depth > 0));
  }

  void forget(const Peer& peer) { modes_.erase(peer); }

 private:
  static constexpr std::size_t kMostClients = 256;

  struct Mode {
    bool isOff = false;
    Frame frame = 0;
    int depth = 0;
  };

  std::map<Peer, Mode> modes_;
};

}  // namespace polebank::protocol::scsynth
