#include "protocol/osc/packet.h"

#include <lo/lo.h>

#include <array>
#include <cstring>
#include <limits>
#include <memory>

#include "engine/refusal.h"

namespace polebank::protocol {
namespace {

constexpr std::string_view kBundleMark{"#bundle\0", 8};
constexpr std::size_t kWord = 4;

using LoMessage = std::unique_ptr<std::remove_pointer_t<lo_message>, decltype(&lo_message_free)>;

constexpr std::size_t padded(std::size_t bytes) {
  return (bytes + kWord - 1) / kWord * kWord;
}

void appendNumber(std::string& out, std::uint64_t value, std::size_t bytes) {
  while (bytes-- > 0) out += static_cast<char>(value >> (8 * bytes));
}

void appendPadded(std::string& out, std::string_view bytes, std::size_t terminator) {
  out += bytes;
  out.append(padded(bytes.size() + terminator) - bytes.size(), '\0');
}

/// Takes fields off the front of some bytes, and refuses to go past their end.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  std::string_view take(std::size_t bytes, std::string_view what) {
    if (bytes > rest_.size()) throw Refusal("the packet ends in the middle of {}", what);
    const std::string_view taken = rest_.substr(0, bytes);
    rest_.remove_prefix(bytes);
    return taken;
  }

  std::uint64_t takeNumber(std::size_t bytes, std::string_view what) {
    std::uint64_t value = 0;
    for (const char byte : take(bytes, what)) {
      value = value << 8U | static_cast<unsigned char>(byte);
    }
    return value;
  }

  std::string_view takeString(std::string_view what) {
    const std::size_t length = std::min(rest_.find('\0'), rest_.size());
    return take(padded(length + 1), what).substr(0, length);
  }

 private:
  std::string_view rest_;
};

/// Copies one argument in a form that liblo accepts.
void tidyArgument(char tag, Reader& reader, std::string& tags, std::string& data) {
  constexpr std::string_view kWhat = "an argument";
  if (tag == '[' || tag == ']') return;
  tags += tag == 'r' ? 'i' : tag;
  if (std::string_view("ifcrm").find(tag) != std::string_view::npos) {
    data += reader.take(kWord, kWhat);
  } else if (tag == 'h' || tag == 'd' || tag == 't') {
    data += reader.take(2 * kWord, kWhat);
  } else if (tag == 's' || tag == 'S') {
    appendPadded(data, reader.takeString(kWhat), 1);
  } else if (tag == 'b') {
    const std::size_t size = reader.takeNumber(kWord, kWhat);
    appendNumber(data, size, kWord);
    appendPadded(data, reader.take(padded(size), "a blob").substr(0, size), 0);
  } else if (std::string_view("TFNI").find(tag) == std::string_view::npos) {
    throw Refusal("{} is not an OSC type tag", quote({&tag, 1}));
  }
}

/// liblo's arguments are only aligned to four bytes.
template <class T>
T read(const void* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

Argument toArgument(char tag, const void* bytes) {
  switch (tag) {
    case 'r':
    case LO_INT32: return std::int64_t{read<std::int32_t>(bytes)};
    case LO_INT64: return read<std::int64_t>(bytes);
    case LO_FLOAT: return read<float>(bytes);
    case LO_DOUBLE: return read<double>(bytes);
    case LO_TRUE: return std::int64_t{1};
    case LO_FALSE: return std::int64_t{0};
    case LO_STRING:
    case LO_SYMBOL: return std::string(static_cast<const char*>(bytes));
    case LO_MIDI: return OtherArgument{tag, {static_cast<const char*>(bytes), kWord}};
    case LO_BLOB:
      return OtherArgument{tag,
                           {static_cast<const char*>(bytes) + kWord, read<std::uint32_t>(bytes)}};
    default: return OtherArgument{tag};
  }
}

Message decodeMessage(std::string_view bytes) {
  const bool isNumbered = bytes.starts_with('\0');
  if (!isNumbered && !bytes.starts_with('/')) {
    throw Refusal("an OSC packet must begin with '/' or '#bundle'");
  }
  Reader reader(bytes);
  Message message{isNumbered ? std::to_string(reader.takeNumber(kWord, "a command"))
                             : std::string(reader.takeString("an address")),
                  {}};
  if (reader.done()) return message;  // early OSC had no type tags

  const std::string_view givenTags = reader.takeString("the type tags");
  if (!givenTags.starts_with(',')) throw Refusal("the type tags must begin with a comma");
  std::string tags = ",";
  std::string data;
  for (const char tag : givenTags.substr(1)) tidyArgument(tag, reader, tags, data);

  std::string tidy;
  appendPadded(tidy, "/", 1);
  appendPadded(tidy, tags, 1);
  tidy += data;
  int error = 0;
  const LoMessage decoded(lo_message_deserialise(tidy.data(), tidy.size(), &error),
                          lo_message_free);
  if (!decoded) throw Refusal("liblo cannot decode the message (error {})", error);
  lo_arg** values = lo_message_get_argv(decoded.get());
  for (const char tag : givenTags.substr(1)) {
    const bool isBracket = tag == '[' || tag == ']';
    message.arguments.push_back(toArgument(tag, isBracket ? nullptr : *values++));
  }
  return message;
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it
void decodeElement(std::string_view bytes, Timetag time, int depth,
                   std::vector<TimedMessage>& out) {
  if (!bytes.starts_with(kBundleMark)) {
    out.push_back({time, decodeMessage(bytes)});
    return;
  }
  if (depth == kMaxBundleDepth) {
    throw Refusal("bundles are nested past the limit of {}", kMaxBundleDepth);
  }
  Reader reader(bytes.substr(kBundleMark.size()));
  const Timetag own{reader.takeNumber(2 * kWord, "a timetag")};
  // A bundle cannot play before the one that holds it.
  if (!own.isImmediate() && (time.isImmediate() || own.secondsAfter(time) > 0)) time = own;
  while (!reader.done()) {
    const std::size_t size = reader.takeNumber(kWord, "an element's size");
    if (size > 0) decodeElement(reader.take(size, "a bundle's element"), time, depth + 1, out);
  }
}

void addArgument(lo_message message, const Argument& argument) {
  using Small = std::numeric_limits<std::int32_t>;
  if (const auto* integer = std::get_if<std::int64_t>(&argument)) {
    if (*integer >= Small::min() && *integer <= Small::max()) {
      lo_message_add_int32(message, static_cast<std::int32_t>(*integer));
    } else {
      lo_message_add_int64(message, *integer);
    }
  } else if (const auto* single = std::get_if<float>(&argument)) {
    lo_message_add_float(message, *single);
  } else if (const auto* number = std::get_if<double>(&argument)) {
    lo_message_add_double(message, *number);
  } else if (const auto* text = std::get_if<std::string>(&argument)) {
    lo_message_add_string(message, text->c_str());
  } else if (const auto& other = std::get<OtherArgument>(argument); other.tag == LO_MIDI) {
    std::array<std::uint8_t, kWord> bytes{};
    std::memcpy(bytes.data(), other.bytes.data(), kWord);
    lo_message_add_midi(message, bytes.data());
  } else if (other.tag == LO_BLOB && !other.bytes.empty()) {
    lo_blob blob = lo_blob_new(static_cast<std::int32_t>(other.bytes.size()), other.bytes.data());
    lo_message_add_blob(message, blob);
    lo_blob_free(blob);
  } else {
    lo_message_add_nil(message);
  }
}

}  // namespace

std::vector<TimedMessage> decodePacket(std::string_view packet) {
  std::vector<TimedMessage> messages;
  decodeElement(packet, {}, 0, messages);
  return messages;
}

std::string encodeMessage(const Message& message) {
  const LoMessage built(lo_message_new(), lo_message_free);
  for (const Argument& argument : message.arguments) addArgument(built.get(), argument);
  std::string bytes(lo_message_length(built.get(), message.address.c_str()), '\0');
  lo_message_serialise(built.get(), message.address.c_str(), bytes.data(), nullptr);
  return bytes;
}

std::string encodeBundle(Timetag time, std::span<const std::string> elements) {
  std::string bytes(kBundleMark);
  appendNumber(bytes, time.bits, 2 * kWord);
  for (const std::string& element : elements) {
    appendNumber(bytes, element.size(), kWord);
    bytes += element;
  }
  return bytes;
}

}  // namespace polebank::protocol
