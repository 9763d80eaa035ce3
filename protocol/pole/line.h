// One line of the .pole language: an OSC message as text, with an optional time before it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "protocol/osc/message.h"
#include "protocol/pole/words.h"

namespace polebank::protocol {

struct PoleLine {
  double seconds = 0;
  Message message;
  std::string warning = {};  ///< unless it is empty
};

/// Nothing for a blank line or a comment. Throws a Refusal for one that cannot be read.
std::optional<PoleLine> parseLine(std::string_view line);

/// The inverse: what it writes is one line, and reads back the same.
std::string formatMessage(const Message& message);

}  // namespace polebank::protocol
