#pragma once

#include <optional>
#include <string_view>

namespace polebank::protocol {

/// The key that a note name such as C4, F#3 or Bb-1 stands for, in either letter case. C4 is 60.
std::optional<int> parseKeyName(std::string_view name);

}  // namespace polebank::protocol
