// What a message means. docs/osc.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/command.h"
#include "engine/control/controller.h"
#include "protocol/message.h"

namespace polebank {

/// Requests that leave the sound alone, and that only a server can answer.
namespace query {

struct Get {
  std::vector<Message> answers;
};

struct Dump {
  int page = 0;
};

struct Stats {};

struct Subscribe {
  std::optional<int> port;
  bool wanted = true;
};

struct Sync {
  std::vector<Argument> id;
};

struct Quit {};

}  // namespace query

/// An instrument that comes with its nodes.
struct NewFromPreset {
  std::string path;
  std::string preset;
  std::optional<double> voices;
};

using Request = std::variant<Command, NewFromPreset, query::Get, query::Dump, query::Stats,
                             query::Subscribe, query::Sync, query::Quit>;

/// Changes nothing; the controller is there to resolve patterns. Throws a Refusal.
Request translate(const Message& message, const Controller& controller);

/// Translates `message` and, unless it is a query, carries it out. Throws a Refusal, having changed
/// nothing, if that cannot be done.
Request carryOut(const Message& message, Controller& controller);

}  // namespace polebank
