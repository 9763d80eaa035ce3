// Small sets, such as of ports or lanes, with one bit for each member.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace polebank {

/// For `for (const int member : BitsIn{set})`.
struct BitsIn {
  std::uint32_t left;

  [[nodiscard]] BitsIn begin() const noexcept { return *this; }
  [[nodiscard]] static BitsIn end() noexcept { return {0}; }
  int operator*() const noexcept { return std::countr_zero(left); }
  void operator++() noexcept { left &= left - 1; }
  bool operator==(const BitsIn&) const = default;
};

constexpr bool contains(std::uint32_t set, std::size_t member) {
  return (set >> member & 1U) != 0;
}

constexpr std::uint32_t bitFor(std::size_t member) {
  return 1U << member;
}

}  // namespace polebank
