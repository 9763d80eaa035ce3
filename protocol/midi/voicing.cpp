#include "protocol/midi/voicing.h"

#include "engine/control/checks.h"

namespace polebank::protocol::midi {
namespace {

const std::vector<std::string_view>& modeNames() {
  static const std::vector<std::string_view> kNames{"poly", "mono", "legato"};
  return kNames;
}

}  // namespace

Voicing Voicing::with(Arguments& arguments) const {
  Voicing next = *this;
  while (!arguments.done()) {
    switch (arguments.choice("setting", {"mode", "glide", "unison", "detune", "spread"})) {
      case 0: next.mode = static_cast<Mode>(arguments.choice("mode", modeNames())); break;
      case 1: next.glide = checkWithin("glide", arguments.number("glide"), 0, 60); break;
      case 2: next.unison = arguments.integer("unison", 1, kMaxUnison); break;
      case 3: next.detune = checkWithin("detune", arguments.number("detune"), 0, 24); break;
      default: next.spread = checkWithin("spread", arguments.number("spread"), 0, 1);
    }
  }
  return next;
}

std::vector<Argument> Voicing::toArguments() const {
  return {"mode",   std::string(modeNames().at(static_cast<std::size_t>(mode))),
          "glide",  glide,
          "unison", std::int64_t{unison},
          "detune", detune,
          "spread", spread};
}

}  // namespace polebank::protocol::midi
