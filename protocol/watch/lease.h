#pragma once

#include "engine/format.h"
#include "protocol/osc/peer.h"

namespace polebank::protocol::watch {

/// How long a client is served. A connection tells when it ends. A client over UDP does not, so it
/// has to ask again in time.
class Lease {
 public:
  static constexpr double kSeconds = 10;

  void renew(const Peer& client, Frame now, const Format& format) {
    end_ = client.connection != 0 ? kNever : now + format.frames(kSeconds);
  }

  [[nodiscard]] bool isOver(Frame now) const { return now >= end_; }

 private:
  Frame end_ = 0;
};

}  // namespace polebank::protocol::watch
