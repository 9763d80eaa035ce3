// scsynth's commands, with which sclang and its kin play SynthDefs and our instruments.
// docs/supercollider.md lists what each one means here.
#pragma once

#include <functional>

#include "engine/control/controller.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/scsynth/buffers/buffers.h"
#include "protocol/scsynth/command_names.h"
#include "protocol/scsynth/definitions.h"
#include "protocol/scsynth/error_modes.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

struct Handler;

/// Owns what scsynth's commands act on, and finds the handler of each.
class Dialect {
 public:
  /// Carries out a message of any dialect, as a completion message may be.
  using Route = std::function<void(const Message&, const Peer& sender)>;

  Dialect(Controller& controller, Host& host, const Replies& replies, Route route);

  /// Throws a Refusal. A Synth still plays if it is only one of its controls that is refused.
  void carryOut(const Message& message, const Peer& sender);

  /// Follows up on what Synths have done. What a done action does to other nodes waits for this.
  void poll();

  void voiceEnded(VoiceId voice) { nodes_.voiceEnded(voice); }
  void forget(const Peer& peer);

  /// What /notify reports, from 1 to Logins::kMaxLogins. sclang divides buses and buffers by it.
  void setMaxLogins(int count) { logins_.setMaxLogins(count); }

  [[nodiscard]] Definitions& definitions() { return definitions_; }

 private:
  void handle(const Handler& handler, const Message& message, const Peer& sender);
  void complete(const Message& message, const Peer& sender);

  Controller& controller_;
  Host& host_;
  const Replies& replies_;
  Route route_;
  Logins logins_;
  Nodes::Announce notify_;
  ErrorModes errors_;
  Definitions definitions_;
  Nodes nodes_;
  Buffers buffers_{controller_, host_, replies_};
  int depth_ = 0;  ///< how many completion messages the command in hand is inside
};

}  // namespace polebank::protocol::scsynth
