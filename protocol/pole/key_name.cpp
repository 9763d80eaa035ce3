#include "protocol/pole/key_name.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <memory>

namespace polebank::protocol {
namespace {

struct Accidental {
  std::string_view sign;
  int semitones;
};

/// Sonic Pi writes a sharp as s.
constexpr auto kAccidentals = std::to_array<Accidental>(
    {{"#", 1}, {"\u266f", 1}, {"s", 1}, {"b", -1}, {"B", -1}, {"\u266d", -1}});

}  // namespace

std::optional<int> parseKeyName(std::string_view name) {
  constexpr std::string_view kTwoOctaves = "C D EF G A Bc d ef g a b";
  constexpr int kMostAccidentals = 2;
  const std::size_t place = name.empty() ? std::string_view::npos : kTwoOctaves.find(name[0]);
  if (place == std::string_view::npos || name[0] == ' ') return std::nullopt;
  name.remove_prefix(1);
  int key = static_cast<int>(place % 12);

  for (int i = 0; i < kMostAccidentals; ++i) {
    const auto* const found = std::ranges::find_if(
        kAccidentals, [&](const Accidental& each) { return name.starts_with(each.sign); });
    if (found == kAccidentals.end()) break;
    key += found->semitones;
    name.remove_prefix(found->sign.size());
  }

  std::int8_t octave = 0;
  const char* const end = std::to_address(name.end());
  const auto read = std::from_chars(std::to_address(name.begin()), end, octave);
  if (read.ec != std::errc{} || read.ptr != end) return std::nullopt;
  return key + 12 * (octave + 1);
}

}  // namespace polebank::protocol
