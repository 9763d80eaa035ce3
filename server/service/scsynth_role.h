#pragma once

#include <optional>

#include "server/live/dispatcher.h"
#include "server/service/shared_buses.h"

namespace polebank::server {

/// What the clients of scsynth expect of a running server, apart from its messages.
class ScsynthRole {
 public:
  /// Both must outlive it.
  ScsynthRole(Dispatcher& dispatcher, const SynthKeeper& synths, int port);

  static void reportReady();

  // Around each round's packets.
  void beginRound();
  void endRound(bool hadPackets);

 private:
  Dispatcher& dispatcher_;
  const SynthKeeper& synths_;
  std::optional<SharedBuses> buses_;
  double nextShowing_ = 0;
};

}  // namespace polebank::server
