// Our own messages: those that build the patch, play it and ask about it.
#pragma once

#include <functional>
#include <utility>

#include "engine/control/controller.h"
#include "protocol/native/dump_pages.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/native/request.h"
#include "protocol/native/saved_state.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol::native {

class Dialect {
 public:
  /// Told of each command that has been applied. A preset counts as one NewInstrument.
  using Observer = std::function<void(const Command&, const Peer& sender)>;
  /// Offered each /note first. Returns whether it has played it.
  using NoteTaker = std::function<bool(const command::Note&)>;

  Dialect(Controller& controller, Host& host, Replies& replies, const SavedState& state, Warn warn,
          NoteTaker takeNote, Observer observer)
      : controller_(controller),
        host_(host),
        replies_(replies),
        state_(state),
        warn_(std::move(warn)),
        takeNote_(std::move(takeNote)),
        observer_(std::move(observer)) {}

  /// Throws a Refusal.
  void carryOut(const Message& message, const Peer& sender);

 private:
  void perform(const Command& command, const Peer& sender);
  void perform(const NewFromPreset& request, const Peer& sender);
  void perform(const ButtonRelease& /*request*/, const Peer& /*sender*/) {}
  void perform(const query::Get& request, const Peer& sender);
  void perform(const query::Dump& request, const Peer& sender);
  void perform(const query::Stats& request, const Peer& sender);
  void perform(const query::Sync& request, const Peer& sender);
  void perform(const query::ReplyTypes& request, const Peer& sender);
  void perform(const query::Save& request, const Peer& sender) { host_.save(request.name, sender); }
  void perform(const query::Load& request, const Peer& sender) { host_.load(request.name, sender); }
  void perform(const query::Quit& request, const Peer& sender);

  void checkSource(const command::NewNode& command) const;
  void checkSide(const command::Connect& command) const;

  Controller& controller_;
  Host& host_;
  Replies& replies_;
  const SavedState& state_;
  Warn warn_;
  NoteTaker takeNote_;
  Observer observer_;
  DumpPages dumpPages_;
};

}  // namespace polebank::protocol::native
