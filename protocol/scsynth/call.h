#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/native/arguments.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/scsynth/definitions.h"
#include "protocol/scsynth/error_modes.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

class Buffers;

/// One command on its way: what it says, who sent it, and what it may act on.
struct Call {
  const Message& message;
  Arguments arguments;
  Peer sender;
  Controller& controller;
  Host& host;
  const Replies& replies;
  Logins& logins;
  ErrorModes& errors;
  Definitions& definitions;
  Nodes& nodes;
  Buffers& buffers;

  /// Carries out another message for the same sender. It outlives the Call, and throws a Refusal.
  std::function<void(const Message&)> carryOut;

  /// Throws a Refusal if it would not fit a packet.
  void reply(const Message& answer) const;

  /// What carries out the completion message that comes next, if one does. It outlives the Call.
  /// It goes on past a message that is refused, and then throws that Refusal.
  Host::Step readCompletion();

  /// For a new node. -1 leaves the choice to us.
  int readNewId();
  AddAction readAction();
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
  bool isAsynchronous = false;  ///< it waits its turn; see Host::inTurn
};

// Each family of commands has a file of its own.
std::span<const Handler> serverCommands();
std::span<const Handler> definitionCommands();
std::span<const Handler> synthCommands();
std::span<const Handler> nodeCommands();
std::span<const Handler> treeQueries();
std::span<const Handler> controlCommands();
std::span<const Handler> busCommands();
// These take their turns by themselves.
std::span<const Handler> sampleCommands();
std::span<const Handler> soundFileCommands();
std::span<const Handler> fillCommands();

}  // namespace polebank::protocol::scsynth
