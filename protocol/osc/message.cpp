#include "protocol/osc/message.h"

#include <array>
#include <charconv>

#include "engine/refusal.h"

namespace polebank::protocol {
namespace {

/// The number that the sender wrote. 0.1 as a float is a little more than 0.1, and over a long
/// time that little would come to whole frames.
double asWritten(float value) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value);
  double result = value;
  std::from_chars(text.data(), written.ptr, result);
  return result;
}

}  // namespace

std::optional<double> numberIn(const Argument& argument) {
  if (const auto* integer = std::get_if<std::int64_t>(&argument)) {
    return static_cast<double>(*integer);
  }
  if (const auto* single = std::get_if<float>(&argument)) return asWritten(*single);
  if (const auto* number = std::get_if<double>(&argument)) return *number;
  return std::nullopt;
}

bool isNote(const Message& message) {
  return equalIgnoringCase(message.address, "/note");
}

bool isQuit(const Message& message) {
  return equalIgnoringCase(message.address, "/quit");
}

std::size_t bytesOf(const Message& message) {
  std::size_t bytes = message.address.size() + message.arguments.size() * sizeof(Argument);
  for (const Argument& argument : message.arguments) {
    if (const auto* text = std::get_if<std::string>(&argument)) bytes += text->size();
    if (const auto* other = std::get_if<OtherArgument>(&argument)) bytes += other->bytes.size();
  }
  return bytes;
}

}  // namespace polebank::protocol
