#include "protocol/pole/slips.h"

#include <algorithm>
#include <array>

#include "engine/refusal.h"
#include "protocol/pole/words.h"

namespace polebank::protocol {
namespace {

constexpr auto kArrows = std::to_array<std::string_view>({"->", "=>", "<-", ">", "\u2192"});

bool holds(std::string_view word, std::string_view mark) {
  return word.find(mark) != std::string_view::npos;
}

std::string aboutComment(std::string_view word) {
  if (word.starts_with(';'))
    return "a comment begins with '#', not ';', and a line needs no ';' at its end";
  return fmt::format("a comment begins with '#', not {}",
                     quote(word.substr(0, word.starts_with('/') || word.starts_with('-') ? 2 : 1)));
}

/// A comma in a pattern or in quoted text is meant, and "0,5" is told of its decimal point.
bool hasStrayComma(std::string_view word) {
  if (word.starts_with(',') || word.ends_with(',')) return true;
  if (!holds(word, ",") || holds(word, "{") || holds(word, " ")) return false;
  std::string withPoint(word);
  std::ranges::replace(withPoint, ',', '.');
  return !parseNumber(withPoint);
}

std::optional<std::string> slipIn(std::string_view word) {
  if (isForeignComment(word) || word == "/*") return aboutComment(word);
  if (word.ends_with(';'))
    return fmt::format("found {}; a line needs no ';' at its end", quote(word));
  if (std::ranges::any_of(kArrows, [&](std::string_view arrow) { return holds(word, arrow); })) {
    return fmt::format("found {}; write no arrow, since the order says it, as in /connect FROM TO",
                       quote(word));
  }
  if (holds(word, "=") || (word.ends_with(':') && !word.starts_with('/'))) {
    return fmt::format("found {}; write NAME VALUE with a space between them, and no '{}'",
                       quote(word), holds(word, "=") ? '=' : ':');
  }
  if (word.starts_with('[') || word.starts_with('\\')) {
    return fmt::format(
        "found {}; write plain words, without the brackets, commas and backslashes of an sclang "
        "array",
        quote(word));
  }
  if (hasStrayComma(word)) {
    return fmt::format("found {}; put spaces between the words, and no commas", quote(word));
  }
  return std::nullopt;
}

}  // namespace

bool isForeignComment(std::string_view word) {
  return word.starts_with("//") || word.starts_with(';') || word == "--" || word == "%";
}

std::optional<std::string> findSlip(const Message& message) {
  // With a slash further on it is a pattern.
  if (message.address.starts_with("/*") && message.address.find('/', 1) == std::string::npos) {
    return aboutComment(message.address);
  }
  if (auto slip = slipIn(message.address)) return slip;
  for (const Argument& argument : message.arguments) {
    const auto* word = std::get_if<std::string>(&argument);
    if (auto slip = word != nullptr ? slipIn(*word) : std::nullopt) return slip;
  }
  return std::nullopt;
}

std::string aboutSpacedNumber(std::string_view thousands, std::string_view rest) {
  return fmt::format("'{0} {1}' is read as two numbers; if it is one, write {0}{1} without a space",
                     printable(thousands), printable(rest));
}

std::string explainLineStart(std::span<const Argument> words) {
  constexpr std::string_view kRule = "a line begins with an address or a time";
  const auto* first = std::get_if<std::string>(&words.front());
  if (first == nullptr)
    return fmt::format("{}; did you mean '@{}'?", kRule, formatArgument(words.front()));
  if (isForeignComment(*first) || first->starts_with('!') || first->starts_with('%') ||
      first->starts_with("--")) {
    return aboutComment(*first);
  }
  if (first->starts_with('[') || holds(*first, ".send")) {
    return "this is an sclang array or call; write the address and its arguments as plain words, "
           "without brackets or commas, as in: /main/tone/freq 440";
  }
  if (*first == "polectl" || *first == "polebank" || *first == "oscsend" || *first == "$") {
    return fmt::format(
        "this is a shell command; a file holds only the message, so leave out {} and all else "
        "before the address",
        quote(*first));
  }
  if (first->starts_with('\x1b')) {
    return "the line begins with a terminal's colour code; copy it again as plain text";
  }
  const auto isPath = [](const Argument& word) {
    const auto* text = std::get_if<std::string>(&word);
    return text != nullptr && text->starts_with('/');
  };
  if (words.size() == 1 || holds(*first, "/") || isPath(words[1]) || numberIn(words[1])) {
    return fmt::format("{}; did you mean '/{}'?", kRule, printable(*first));
  }
  return fmt::format("{}, unlike {}, and a comment with '#'", kRule, quote(*first));
}

}  // namespace polebank::protocol
