// What a message means. docs/osc.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/command.h"
#include "engine/control/controller.h"
#include "protocol/mapping/mapper.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// Requests that only a server can answer.
namespace query {

struct Get {
  std::vector<Message> answers;
};

struct Controls {
  std::string instrument;
};

struct Dump {
  int page = 0;
};

struct Stats {};

struct Subscribe {
  std::optional<int> port;
  std::optional<std::string> instrument;
  bool wanted = true;
};

struct Sync {
  std::vector<Argument> id;
};

struct Save {
  std::string name;
};

struct Load {
  std::string name;
};

struct Quit {};

}  // namespace query

namespace mapping {

struct Map {
  MapSource source;
  MapTarget target;
};

/// With no source, all.
struct Unmap {
  std::optional<std::string> source;
  std::optional<std::string> path;
};

/// With no target, it stops learning.
struct Learn {
  std::optional<MapTarget> target;
};

}  // namespace mapping

/// An instrument that comes with its nodes.
struct NewFromPreset {
  std::string path;
  std::string preset;
  std::optional<double> voices;
};

/// A message under /midi, or any that carries MIDI.
struct ForMidi {
  Message message;
};

using Request = std::variant<Command, NewFromPreset, ForMidi, mapping::Map, mapping::Unmap,
                             mapping::Learn, query::Get, query::Controls, query::Dump, query::Stats,
                             query::Subscribe, query::Sync, query::Save, query::Load, query::Quit>;

/// Whether it is a message such as /new, and not a path.
bool isVerb(std::string_view address);
std::vector<std::string_view> verbNames();
std::vector<std::string> verbUsages();

/// Changes nothing; the controller is there to resolve patterns. Throws a Refusal.
Request translate(const Message& message, const Controller& controller);

}  // namespace polebank::protocol
