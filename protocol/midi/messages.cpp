#include "protocol/midi/messages.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <memory>

#include "engine/control/checks.h"
#include "protocol/native/arguments.h"
#include "protocol/pole/line.h"

namespace polebank::protocol::midi {
namespace {

bool isNumberWithin(std::string_view text, int low, int high) {
  int number = -1;
  const char* const end = std::to_address(text.end());
  return std::from_chars(std::to_address(text.begin()), end, number).ptr == end && number >= low &&
         number <= high && std::to_string(number) == text;
}

/// As the port of an OSC MIDI argument.
constexpr std::uint8_t kSongMark = 0xff;

const std::string* bytesWithTag(const Argument& argument, char tag) {
  const auto* other = std::get_if<OtherArgument>(&argument);
  return other != nullptr && other->tag == tag ? &other->bytes : nullptr;
}

/// OSC puts a port's number, the status and the data. TouchOSC turns the last three round, which
/// shows, because only a status has its top bit set.
std::vector<std::uint8_t> inOscOrder(const std::string& argument) {
  std::vector<std::uint8_t> bytes(argument.begin() + 1, argument.end());
  if (bytes.front() <= kTop7) std::ranges::reverse(bytes);
  return bytes;
}

/// Pairs of digits, with or without spaces between the pairs.
void appendHex(std::vector<std::uint8_t>& bytes, std::string_view text) {
  for (skipSpaces(text); !text.empty(); skipSpaces(text)) {
    const std::string_view pair = text.substr(0, 2);
    const char* const end = std::to_address(pair.end());
    if (pair.size() < 2 ||
        std::from_chars(std::to_address(pair.begin()), end, bytes.emplace_back(), 16).ptr != end) {
      throw Refusal("a byte of system exclusive is two hexadecimal digits, unlike {}", quote(pair));
    }
    text.remove_prefix(2);
  }
}

}  // namespace

const std::vector<Verb>& verbs() {
  static const std::vector<Verb> kVerbs{
      {"/midi", "STATUS [DATA]..."},
      {"/midi/route", "INSTRUMENT [CHANNEL [LOWEST HIGHEST]]"},
      {"/midi/select", "INSTRUMENT [CHANNEL [LOWEST HIGHEST]]"},
      {"/midi/unroute", "[INSTRUMENT [CHANNEL]]"},
      {"/midi/standin", "INSTRUMENT"},
      {"/midi/gm", "[on|off]"},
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
  if (sysexIn(message)) return {Event{kSysexStart}};
  std::vector<std::vector<std::uint8_t>> lists;
  for (const Argument& argument : message.arguments) {
    if (const std::string* bytes = bytesWithTag(argument, 'm')) lists.push_back(inOscOrder(*bytes));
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

std::optional<std::vector<std::uint8_t>> sysexIn(const Message& message) {
  const bool isMidi = equalIgnoringCase(message.address, "/midi");
  // The other address is that of TouchOSC's bridge, which sends text.
  if (message.arguments.empty() || (!isMidi && message.address != "/sysex")) return std::nullopt;
  const Argument& first = message.arguments.front();
  const auto* text = std::get_if<std::string>(&first);
  const std::string* blob = bytesWithTag(first, 'b');
  Arguments arguments(message, verbs().front().usage);
  std::vector<std::uint8_t> bytes;
  if (text != nullptr && equalIgnoringCase(std::string_view(*text).substr(0, 2), "f0")) {
    for (const Argument& word : arguments.rest()) {
      // In a line of text, a pair without a letter has been read as a number.
      const auto* digits = std::get_if<std::int64_t>(&word);
      const auto* pairs = std::get_if<std::string>(&word);
      if (digits != nullptr) {
        appendHex(bytes, fmt::format("{:02}", *digits));
      } else {
        appendHex(bytes, pairs != nullptr ? *pairs : formatArgument(word));
      }
    }
  } else if (blob != nullptr && blob->starts_with(static_cast<char>(kSysexStart))) {
    bytes.assign(blob->begin(), blob->end());
    arguments.any("STATUS");
    arguments.finish();
  } else if (isMidi && numberIn(first) == kSysexStart) {
    while (!arguments.done()) bytes.push_back(arguments.integer("DATA", 0, 0xff));
  } else {
    return std::nullopt;
  }
  return bytes;
}

Message sysexMessage(std::span<const std::uint8_t> bytes) {
  return {"/midi", {fmt::format("{:02X}", fmt::join(bytes, ""))}};
}

Message songMessage(Event event) {
  return event.toMessage(kSongMark);
}

bool isFromSong(const Message& message) {
  const std::string* bytes =
      message.arguments.empty() ? nullptr : bytesWithTag(message.arguments.front(), 'm');
  return bytes != nullptr && bytes->starts_with(static_cast<char>(kSongMark));
}

}  // namespace polebank::protocol::midi
