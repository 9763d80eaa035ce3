// The habits that people bring from other languages, and what to tell them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "protocol/osc/message.h"

namespace polebank::protocol {

/// Whether `word` would begin a comment in another language.
bool isForeignComment(std::string_view word);

/// The real cause, if a message that was refused is written in the manner of another language.
std::optional<std::string> findSlip(const Message& message);

/// The warning for a number such as 10 000.
std::string aboutSpacedNumber(std::string_view thousands, std::string_view rest);

/// The cause for a line whose `words` do not begin with an address.
std::string explainLineStart(std::span<const Argument> words);

}  // namespace polebank::protocol
