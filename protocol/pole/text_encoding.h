#pragma once

#include <string>

namespace polebank::protocol {

/// A text file as an editor saved it, turned into UTF-8 with a line feed after each line.
///
/// UTF-16 and UTF-32 are known by their byte-order mark or their zero bytes. Other bytes pass as
/// they are, since only comments can hold them, except for the spaces, quotes and dashes of the
/// Windows code pages. Throws a Refusal if it is not text.
std::string decodeText(std::string bytes);

}  // namespace polebank::protocol
