// What a message of our own means. docs/osc.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/command.h"
#include "engine/control/controller.h"
#include "protocol/native/verb.h"
#include "protocol/osc/message.h"

namespace polebank::protocol::native {

/// Requests that only a server can answer.
namespace query {

struct Get {
  std::vector<Message> answers;
};

struct Dump {
  int page = 0;
};

struct Stats {};

struct Sync {
  std::vector<Argument> id;
};

struct ReplyTypes {
  bool arePlain = false;
};

struct Save {
  std::string name;
};

struct Load {
  std::string name;
};

struct Quit {};

}  // namespace query

/// An instrument that comes with its nodes.
struct NewFromPreset {
  std::string path;
  std::string preset;
  std::optional<double> voices;
};

/// What a button that is named after a message sends when it is let go.
struct ButtonRelease {};

using Request =
    std::variant<Command, NewFromPreset, ButtonRelease, query::Get, query::Dump, query::Stats,
                 query::Sync, query::ReplyTypes, query::Save, query::Load, query::Quit>;

const std::vector<Verb<Request>>& verbs();

/// What one of `verbs`, or else the setting of a path, asks for. It changes nothing; the controller
/// is there to resolve patterns. Throws a Refusal.
Request translate(const Message& message, const Controller& controller);

/// One NAME VALUE pair of a /new.
command::Option parseOption(Arguments& arguments);

/// Linear if there are no more arguments.
Curve parseCurve(Arguments& arguments);

}  // namespace polebank::protocol::native
