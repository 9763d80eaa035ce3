#pragma once

#include <string_view>

namespace polebank {

/// /instrument, /instrument/node or /instrument/node/port, as views into the text it came from.
struct Path {
  /// Throws a Refusal if `whole` has none of those forms.
  explicit Path(std::string_view whole);

  std::string_view text;
  std::string_view instrument;
  std::string_view node;
  std::string_view port;
};

/// Throws a Refusal unless `name` can stand in an OSC address and in a .pole file as it is.
void checkName(std::string_view name);

}  // namespace polebank
