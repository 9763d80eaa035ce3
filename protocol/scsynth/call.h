#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/native/arguments.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/scsynth/control_buses.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

/// One command on its way: what it says, who sent it, and what it may act on.
struct Call {
  Arguments arguments;
  Peer sender;
  Controller& controller;
  Host& host;
  const Replies& replies;
  Logins& logins;
  Nodes& nodes;
  ControlBuses& buses;

  /// Carries out another command for the same sender. Throws a Refusal.
  std::function<void(const Message&)> carryOut;

  /// Throws a Refusal if it would not fit a packet.
  void reply(const Message& message) const;

  /// The node that the next argument names, or else the root.
  TreeNode& readTarget();
  /// All the nodes that it goes on to name, as ids, because dealing with one may free another.
  std::vector<int> readNodes();
};

/// A row of the table of commands. `carryOut` throws a Refusal.
struct Handler {
  std::string_view name;
  std::string_view usage;
  void (*carryOut)(Call&);
};

// Each family of commands has a file of its own.
std::span<const Handler> serverCommands();
std::span<const Handler> nodeCommands();
std::span<const Handler> treeQueries();
std::span<const Handler> controlCommands();
std::span<const Handler> busCommands();

}  // namespace polebank::protocol::scsynth
