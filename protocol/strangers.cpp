#include "protocol/strangers.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "engine/refusal.h"
#include "protocol/verbs.h"

namespace polebank::protocol {
namespace {

bool isNumber(const Argument& argument) {
  return numberIn(argument).has_value();
}

/// Such as "; did you mean 'lead'?", or empty.
std::string likelyInstrument(std::string_view name, const Patch& patch) {
  std::vector<std::string_view> names;
  for (const auto& entry : patch.instrumentsByName()) names.emplace_back(entry.first);
  return suggestIfLikely(name, names);
}

/// A fader called /freq is not a slip for /free, but a long name is never near by chance.
std::string likelyVerb(const Message& message) {
  constexpr std::size_t kLongName = 9;
  const bool beginsWithNumber = !message.arguments.empty() && isNumber(message.arguments.front());
  if (beginsWithNumber && message.address.size() < kLongName) return "";
  if (equalIgnoringCase(message.address, "/set")) {
    return "; to set an input, send its path and the value, as in /main/tone/freq 440";
  }
  return suggestIfLikely(message.address, verbNames());
}

}  // namespace

void refuseStranger(const Message& message, const Patch& patch) {
  const std::string& address = message.address;
  std::string cause;
  if (hasFormOfPath(address)) {
    const std::string name = address.substr(1, address.find('/', 1) - 1);
    // The patch knows best what is wrong with the rest.
    if (patch.findInstrument(name) != nullptr) std::ignore = patch.node(Path(address));
    cause = fmt::format("there is no instrument {}{}", quote(name), likelyInstrument(name, patch));
  } else {
    cause = fmt::format("there is no message {}{}", quote(address), likelyVerb(message));
  }

  const auto isPath = [](const Argument& argument) {
    const auto* text = std::get_if<std::string>(&argument);
    return text != nullptr && text->starts_with('/');
  };
  const bool mayBeControl =
      message.arguments.empty() ||
      (isNumber(message.arguments.back()) && std::ranges::none_of(message.arguments, isPath));
  if (!mayBeControl) throw Refusal("{}", cause);
  throw Refusal(
      "{0}{1} {2} is a controller's, it is not mapped: send '/map {2} PATH', or '/learn PATH' and "
      "then move it",
      cause, cause.ends_with('?') ? " If" : "; if", printable(address));
}

}  // namespace polebank::protocol
