// What the messages of a client that shows the patch mean. docs/watching.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "protocol/native/verb.h"
#include "protocol/osc/message.h"

namespace polebank::protocol::watch {

struct ListUnits {};
struct ListPresets {};
struct ListPatches {};

struct Watch {
  std::optional<Argument> id;
};
struct Unwatch {};

struct StartTap {
  std::string path;
  bool isOfFilter = false;
  bool operator==(const StartTap&) const = default;
};
struct StopTaps {
  std::optional<std::string> path;
};

struct Tether {};
struct ReleaseNotes {};

using Request = std::variant<ListUnits, ListPresets, ListPatches, Watch, Unwatch, StartTap,
                             StopTaps, Tether, ReleaseNotes>;

const std::vector<Verb<Request>>& verbs();

/// `message` is one of `verbs`. Throws a Refusal.
Request translate(const Message& message, const Controller& controller);

}  // namespace polebank::protocol::watch
