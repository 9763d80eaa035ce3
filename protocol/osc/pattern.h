// OSC address patterns: ?, *, [a-z], [!a-z] and {one,other}.
#pragma once

#include <bitset>
#include <string>
#include <string_view>
#include <vector>

#include "engine/control/patch.h"

namespace polebank::protocol {

inline constexpr std::size_t kMaxPatternLength = 256;
inline constexpr std::size_t kMaxPatternMatches = 10'000;
inline constexpr std::size_t kMaxPatternSteps = 4'000'000;

/// One part of an address, between slashes. Matching follows every possibility at once and never
/// backtracks, so no pattern can make it slow.
class Pattern {
 public:
  /// Throws a Refusal if a bracket is left open.
  explicit Pattern(std::string_view text);

  [[nodiscard]] bool matches(std::string_view name) const;

  /// The work that `matches` has done so far, in characters looked at.
  [[nodiscard]] std::size_t steps() const { return steps_; }

 private:
  /// Takes any run of characters, or one of `words`, or else one of `characters`.
  struct Piece {
    std::bitset<256> characters;
    std::vector<std::string> words;
    bool isStar = false;
  };

  std::vector<Piece> pieces_;
  mutable std::size_t steps_ = 0;
};

bool isPattern(std::string_view address);

/// The inputs and controls that `address` names: itself if it is no pattern, else every match.
/// Throws a Refusal if a pattern matches nothing, or passes a limit.
std::vector<std::string> expandAddress(std::string_view address, const Patch& patch);

}  // namespace polebank::protocol
