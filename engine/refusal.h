// How the control thread says no.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace polebank {

/// A request that cannot be carried out. Whoever throws one has changed nothing, and `what()` is a
/// sentence for the user that names the cause.
class Refusal : public std::runtime_error {
 public:
  template <class... Args>
  explicit Refusal(fmt::format_string<Args...> reason, Args&&... args)
      : std::runtime_error(fmt::format(reason, std::forward<Args>(args)...)) {}
};

/// A user's text, safe to print: control characters and invalid UTF-8 are escaped, and anything
/// past `maxLength` bytes is cut.
std::string printable(std::string_view text, std::size_t maxLength = 100);

/// `printable`, in single quotes.
std::string quote(std::string_view text);

/// The end of a sentence about an unknown `name`: those of `known` that were likely meant, by
/// meaning or by spelling, or else what there is.
std::string suggest(std::string_view name, const std::vector<std::string_view>& known);

/// The same, but empty if none is likely.
std::string suggestIfLikely(std::string_view name, const std::vector<std::string_view>& known);

/// Compares as ASCII, whatever the locale.
bool equalIgnoringCase(std::string_view a, std::string_view b);

}  // namespace polebank
