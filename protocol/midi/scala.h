// Scala's two kinds of file, and Ableton's extension. Each becomes messages, so a tuning travels
// and is dumped like the rest of a patch.
#pragma once

#include <string_view>
#include <vector>

#include "protocol/osc/message.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol::midi {

// All take decoded text, and throw a Refusal that begins with the number of a line.

/// An .scl file as "/midi/scale CENTS...".
Message readScale(std::string_view text, const WarnAt& warn = {});

/// A .kbm file as "/midi/keymap ...", whose arguments are its lines.
Message readKeyboardMap(std::string_view text, const WarnAt& warn = {});

/// An .ascl file as a scale and, if it has a reference pitch, the map that Ableton exports for it.
std::vector<Message> readAbletonScale(std::string_view text, const WarnAt& warn = {});

}  // namespace polebank::protocol::midi
