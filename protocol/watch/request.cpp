#include "protocol/watch/request.h"

#include "engine/control/checks.h"

namespace polebank::protocol::watch {
namespace {

template <class Bare>
Request parseBare(Arguments& /*arguments*/, const Controller& /*controller*/) {
  return Bare{};
}

Request parseWatch(Arguments& arguments, const Controller& /*controller*/) {
  return arguments.done() ? Watch{} : Watch{arguments.any("ID")};
}

/// A channel's number counts as its digits.
std::string parseTapPath(Arguments& arguments) {
  Arguments ahead = arguments;
  if (!numberIn(ahead.any("PATH"))) return arguments.text("PATH");
  return std::to_string(arguments.integer("CHANNEL"));
}

template <bool kIsOfFilter>
Request parseStartTap(Arguments& arguments, const Controller& /*controller*/) {
  return StartTap{parseTapPath(arguments), kIsOfFilter};
}

Request parseStopTaps(Arguments& arguments, const Controller& /*controller*/) {
  return arguments.done() ? StopTaps{} : StopTaps{parseTapPath(arguments)};
}

}  // namespace

const std::vector<Verb<Request>>& verbs() {
  static const std::vector<Verb<Request>> kVerbs{
      {"/list.units", "", parseBare<ListUnits>},
      {"/list.presets", "", parseBare<ListPresets>},
      {"/list.patches", "", parseBare<ListPatches>},
      {"/patch.watch", "[ID]", parseWatch},
      {"/patch.unwatch", "", parseBare<Unwatch>},
      {"/tap.signal", "PATH | CHANNEL", parseStartTap<false>},
      {"/tap.filter", "PATH", parseStartTap<true>},
      {"/tap.stop", "[PATH | CHANNEL]", parseStopTaps},
      {"/notes.tether", "", parseBare<Tether>},
      {"/notes.release", "", parseBare<ReleaseNotes>},
  };
  return kVerbs;
}

Request translate(const Message& message, const Controller& controller) {
  const std::size_t index = findByName(verbs(), message.address).value_or(verbs().size());
  return verbs().at(index).read(message, controller);
}

}  // namespace polebank::protocol::watch
