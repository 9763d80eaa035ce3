#include "engine/refusal.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "engine/limits.h"

namespace polebank {
namespace {

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Bytes in the printable UTF-8 character that `text` starts with, or 0 if there is none.
std::size_t printableLength(std::string_view text) {
  const auto byte = [&](std::size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const int lead = byte(0);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  const bool isControl = lead == 0xc2 && byte(1) < 0xa0;
  if (lead < 0xc2 || lead > 0xf4 || isControl) return 0;
  const std::size_t length = 2U + (lead >= 0xe0 ? 1U : 0U) + (lead >= 0xf0 ? 1U : 0U);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

/// Edits that turn `a` into `b`. Swapping two neighbours, the commonest slip, counts as one.
std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = lower(a[i - 1]) == lower(b[j - 1]) ? 0 : 1;
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string printable(std::string_view text, std::size_t maxLength) {
  std::string result;
  while (!text.empty() && result.size() < maxLength) {
    const std::size_t length = printableLength(text);
    if (length == 0) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text.empty() ? result : result + "...";
}

std::string quote(std::string_view text) {
  return "'" + printable(text) + "'";
}

std::string suggest(std::string_view name, const std::vector<std::string_view>& known) {
  constexpr std::size_t kMostCompared = 2'000;  // keeps a refusal quick in a huge patch
  constexpr std::size_t kMostListed = 20;
  if (known.empty()) return "; there are none";

  name = name.substr(0, limits::kMaxNameLength);
  std::string_view nearest;
  std::size_t least = std::string::npos;
  for (std::size_t i = 0; i < std::min(known.size(), kMostCompared); ++i) {
    if (const std::size_t distance = editDistance(name, known[i]); distance < least) {
      least = distance;
      nearest = known[i];
    }
  }
  const bool isClose = 2 * least <= std::max(name.size(), nearest.size());
  if (isClose || known.size() > kMostListed) return fmt::format("; did you mean '{}'?", nearest);
  return fmt::format("; choose from {}", fmt::join(known, ", "));
}

bool equalIgnoringCase(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return lower(x) == lower(y); });
}

}  // namespace polebank
