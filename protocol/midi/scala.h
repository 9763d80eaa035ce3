// Scala's two kinds of file. Each becomes one message, so a tuning travels and is dumped like the
// rest of a patch.
#pragma once

#include <string_view>

#include "protocol/osc/message.h"

namespace polebank::protocol::midi {

// Both take decoded text, and throw a Refusal that begins with the number of a line.

/// An .scl file as "/midi/scale CENTS...".
Message readScale(std::string_view text);

/// A .kbm file as "/midi/keymap ...", whose arguments are its lines.
Message readKeyboardMap(std::string_view text);

}  // namespace polebank::protocol::midi
