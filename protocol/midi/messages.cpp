#include "protocol/midi/messages.h"

#include <algorithm>
#include <charconv>
#include <memory>

#include "engine/control/checks.h"
#include "protocol/native/arguments.h"

namespace polebank::protocol::midi {
namespace {

bool isNumberWithin(std::string_view text, int low, int high) {
  int number = -1;
  const char* const end = std::to_address(text.end());
  return std::from_chars(std::to_address(text.begin()), end, number).ptr == end && number >= low &&
         number <= high && std::to_string(number) == text;
}

}  // namespace

const std::vector<Verb>& verbs() {
  static const std::vector<Verb> kVerbs{
      {"/midi", "STATUS [DATA [DATA]]"},
      {"/midi/route", "INSTRUMENT [CHANNEL [LOWEST HIGHEST]]"},
      {"/midi/select", "INSTRUMENT [CHANNEL [LOWEST HIGHEST]]"},
      {"/midi/unroute", "[INSTRUMENT [CHANNEL]]"},
      {"/midi/standin", "INSTRUMENT"},
      {"/midi/voicing", "INSTRUMENT [NAME VALUE]..."},
      {"/midi/mpe", "LOWER [UPPER]"},
      {"/midi/scale", "[CENTS]..."},
      {"/midi/keymap", "[SIZE FIRST LAST MIDDLE REFERENCE HZ OCTAVE DEGREE...]"}};
  return kVerbs;
}

void checkSource(const std::string& address) {
  std::string_view rest = std::string_view(address).substr(std::string_view("/midi/").size());
  const std::string_view channel = rest.substr(0, rest.find('/'));
  rest.remove_prefix(std::min(rest.size(), channel.size() + 1));
  const auto isNumbered = [&](std::string_view kind, int top) {
    return rest.starts_with(kind) && isNumberWithin(rest.substr(kind.size()), 0, top);
  };
  if ((channel == "any" || isNumberWithin(channel, 1, kChannels)) &&
      (rest == "bend" || rest == "pressure" || isNumbered("cc/", kAllSoundOff - 1) ||
       isNumbered("note/", kKeys - 1) || isNumbered("program/", kKeys - 1) ||
       isNumbered("nrpn/", 16'382))) {
    return;
  }
  throw Refusal(
      "MIDI sends no {}; write /midi/CHANNEL/ (1 to 16, or any) and then cc/N, nrpn/N, note/N, "
      "program/N, bend or pressure",
      quote(address));
}

std::vector<Event> eventsIn(const Message& message) {
  std::vector<std::vector<std::uint8_t>> lists;
  for (const Argument& argument : message.arguments) {
    // The first of its four bytes is a port's number.
    if (const auto* other = std::get_if<OtherArgument>(&argument);
        other != nullptr && other->tag == 'm') {
      lists.emplace_back(other->bytes.begin() + 1, other->bytes.end());
    }
  }
  if (lists.empty() && equalIgnoringCase(message.address, "/midi")) {
    Arguments arguments(message, verbs().front().usage);
    std::vector<std::uint8_t>& bytes =
        lists.emplace_back(1, arguments.integer("STATUS", 0x80, 0xff));
    while (bytes.size() <= Event::dataBytes(bytes[0])) {
      bytes.push_back(arguments.integer("DATA", 0, 0x7f));
    }
    arguments.finish();
  }
  constexpr std::size_t kMostEvents = 256;
  if (lists.size() > kMostEvents) {
    throw Refusal("the message is past the limit of {} MIDI arguments", kMostEvents);
  }
  std::vector<Event> events;
  for (const auto& bytes : lists) {
    const std::optional<Event> event = Event::parse(bytes);
    if (!event) {
      throw Refusal("a MIDI argument is a port, a status from 128 up, and two bytes below 128");
    }
    events.push_back(*event);
  }
  return events;
}

}  // namespace polebank::protocol::midi
