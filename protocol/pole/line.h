// One line of the .pole language: an OSC message as text, with an optional time before it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "protocol/osc/message.h"

namespace polebank::protocol {

struct PoleLine {
  double seconds = 0;
  Message message;
};

/// Nothing for a blank line or a comment. Throws a Refusal for one that cannot be read.
std::optional<PoleLine> parseLine(std::string_view line);

/// A number in any locale, if all of `word` is one.
std::optional<Argument> parseNumber(std::string_view word);

/// A number, true or false if `word` spells one, else text.
Argument parseWord(std::string_view word);

// For other text formats, which get the same leniency about spaces.
void skipSpaces(std::string_view& text);
/// Takes all up to a space or a '#' off the front of `rest`.
std::string_view takeWord(std::string_view& rest);

/// Takes quoted text off the front of `rest`, if that is how it begins. Throws a Refusal.
std::optional<std::string> takeQuotedText(std::string_view& rest);

// The inverses: what these write is one line, and reads back the same.
std::string formatArgument(const Argument& argument);
std::string formatMessage(const Message& message);

}  // namespace polebank::protocol
