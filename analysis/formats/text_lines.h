// What every reader of an exported text file does first.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace polebank::analysis {

using Lines = std::vector<std::string>;

inline constexpr std::size_t kMostTableBytes = std::size_t{32} << 20U;

/// In UTF-8, with typographic minus signs and spaces made plain. Throws a Refusal if the bytes are
/// not text, or far too many for a table.
Lines linesOf(std::string bytes);

std::string lowerCase(std::string_view text);
std::string trimmed(std::string_view text);
bool mentions(std::string_view text, std::initializer_list<std::string_view> words);

}  // namespace polebank::analysis
