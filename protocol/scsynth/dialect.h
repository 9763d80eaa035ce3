// scsynth's commands, so that a stock sclang can play our instruments. docs/supercollider.md lists
// what each one means here.
#pragma once

#include "engine/control/controller.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/scsynth/command_names.h"
#include "protocol/scsynth/control_buses.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

/// Owns what scsynth's commands act on, and finds the handler of each.
class Dialect {
 public:
  Dialect(Controller& controller, Host& host, const Replies& replies);

  /// Throws a Refusal. A Synth still plays if it is only the name of a control that is refused.
  void carryOut(const Message& message, const Peer& sender);

  void voiceEnded(VoiceId voice) { nodes_.voiceEnded(voice); }
  void forget(const Peer& peer) { logins_.forget(peer); }

 private:
  Controller& controller_;
  Host& host_;
  const Replies& replies_;
  Logins logins_;
  Nodes nodes_;
  ControlBuses buses_;
};

}  // namespace polebank::protocol::scsynth
