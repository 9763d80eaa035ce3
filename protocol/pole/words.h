// The words of the .pole language: numbers and text, as people and their editors write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "protocol/osc/message.h"

namespace polebank::protocol {

/// A number in any locale, if all of `word` is one.
std::optional<Argument> parseNumber(std::string_view word);

/// A number, true or false if `word` spells one, else text.
Argument parseWord(std::string_view word);

// For other text formats, which get the same leniency about spaces.
void skipSpaces(std::string_view& text);
/// Without its outer spaces, and with each inner one of any kind as a plain one.
std::string withPlainSpaces(std::string_view text);
/// Takes all up to a space or a '#' off the front of `rest`.
std::string_view takeWord(std::string_view& rest);

/// Takes quoted text off the front of `rest`, if that is how it begins. Throws a Refusal.
std::optional<std::string> takeQuotedText(std::string_view& rest);

/// One word that reads back the same.
std::string formatArgument(const Argument& argument);

/// An argument as a refusal shows it.
std::string describe(const Argument& argument);

/// Refuses `argument`, which should have been a number, with a hint if it nearly is one.
[[noreturn]] void refuseAsNumber(std::string_view name, const Argument& argument);

}  // namespace polebank::protocol
