#pragma once

#include <string_view>

namespace polebank::io {

/// libsndfile's number for a kind of file as SuperCollider names it, such as "AIFF" and "int24", in
/// any case. Throws a Refusal if either is unknown, or they do not go together.
int soundFormatOf(std::string_view header, std::string_view sample);

}  // namespace polebank::io
