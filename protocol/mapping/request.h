// What the messages about controllers mean. docs/osc.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "protocol/mapping/source.h"
#include "protocol/native/verb.h"

namespace polebank::protocol::mapping {

struct Map {
  MapSource source;
  MapTarget target;
  std::optional<Span> range;  ///< of what the source sends
};

/// With no source, all.
struct Unmap {
  std::optional<std::string> source;
  std::optional<std::string> path;
};

/// With no target, it stops learning.
struct Learn {
  std::optional<MapTarget> target;
  std::optional<Span> range;  ///< or else it is found
};

struct Controls {
  std::string instrument;
};

struct Subscribe {
  std::optional<int> port;
  std::optional<std::string> instrument;
  bool wanted = true;
};

using Request = std::variant<Map, Unmap, Learn, Controls, Subscribe>;

const std::vector<Verb<Request>>& verbs();

/// What one of `verbs` asks for. It changes nothing. Throws a Refusal.
Request translate(const Message& message, const Controller& controller);

}  // namespace polebank::protocol::mapping
