// An OSC message, whether it came over the wire or from a line of text.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace polebank {
struct SoundFile;
}

namespace polebank::protocol {

/// An argument that is neither a number nor text, such as a blob, or the bracket of an array.
struct OtherArgument {
  char tag;
  std::string bytes = {};  ///< of a blob or a MIDI message
  bool operator==(const OtherArgument&) const = default;
};

/// True and false arrive as the integers 1 and 0. A sound file never arrives: it takes the place of
/// its name once it has been read.
using Argument = std::variant<std::int64_t, float, double, std::string, OtherArgument,
                              std::shared_ptr<const SoundFile>>;

struct Message {
  std::string address;  ///< or, for an integer command of scsynth's, its number
  std::vector<Argument> arguments;
  bool operator==(const Message&) const = default;
};

/// The value of any kind of number.
std::optional<double> numberIn(const Argument& argument);

bool isNote(const Message& message);
bool isQuit(const Message& message);

/// About how much memory it holds, for the limits on messages that wait.
std::size_t bytesOf(const Message& message);

}  // namespace polebank::protocol
