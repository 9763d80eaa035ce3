#include "protocol/pole/line.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/control/checks.h"
#include "protocol/pole/key_name.h"
#include "protocol/pole/slips.h"

namespace polebank::protocol {
namespace {

/// Takes a word that is not quoted. The sharp of a note name starts no comment, whether the name
/// stands alone or ends a source such as /midi/1/note/F#3.
std::string_view takeBareWord(std::string_view& rest) {
  const std::string_view start = rest;
  const std::string_view word = takeWord(rest);
  if (!rest.starts_with('#') || start.substr(word.size()).size() != rest.size()) return word;
  const std::size_t nameAt = word.starts_with("/midi/") ? word.rfind('/') + 1 : 0;
  const std::size_t octaveAt = start.find_first_not_of('#', word.size());
  const std::size_t nameEnd =
      std::min(start.find_first_not_of("-0123456789", octaveAt), start.size());
  if (!parseKeyName(start.substr(nameAt, nameEnd - nameAt))) return word;
  rest = start.substr(nameEnd);
  return start.substr(0, nameEnd + takeWord(rest).size());
}

/// Whether `word` looks like the "000" of "10 000". Nobody writes a number of its own that way.
bool continuesNumber(std::string_view word, const std::vector<Argument>& before) {
  if (word[0] != '0' || std::min(word.find_first_not_of("0123456789"), word.size()) != 3) {
    return false;
  }
  if (before.empty() || !std::holds_alternative<std::int64_t>(before.back())) return false;
  return std::ranges::count(before, Argument("/midi")) == 0;  // whose bytes may be set in columns
}

std::vector<Argument> splitWords(std::string_view rest, std::string& warning) {
  constexpr std::size_t kUsualWords = 6;
  std::vector<Argument> words;
  words.reserve(kUsualWords);
  for (skipSpaces(rest); !rest.empty() && rest[0] != '#'; skipSpaces(rest)) {
    if (std::optional<std::string> text = takeQuotedText(rest)) {
      words.emplace_back(std::move(*text));
    } else {
      const std::string_view word = takeBareWord(rest);
      if (warning.empty() && continuesNumber(word, words)) {
        warning = aboutSpacedNumber(formatArgument(words.back()), word);
      }
      words.push_back(parseWord(word));
      // The line is refused for this, and not for a quotation mark in the prose that follows.
      if (words.size() == 1 && (word == "//" || word == ";")) break;
    }
  }
  return words;
}

bool startsWith(const Argument& word, char first) {
  const auto* text = std::get_if<std::string>(&word);
  return text != nullptr && text->starts_with(first);
}

/// Takes "@1.5", or "@ 1.5", off the front of `words`.
double takeTime(std::vector<Argument>& words) {
  const std::string attached = std::get<std::string>(words[0]).substr(1);
  const bool isApart = attached.empty() && words.size() > 1;
  const Argument time = isApart ? words[1] : parseWord(attached);
  words.erase(words.begin(), words.begin() + (isApart ? 2 : 1));
  const std::optional<double> seconds = numberIn(time);
  if (!seconds) refuseAsNumber("the time after @", time);
  return checkWithin("the time after @", *seconds, 0, limits::kMaxSeconds);
}

}  // namespace

std::optional<PoleLine> parseLine(std::string_view line) {
  std::string warning;
  std::vector<Argument> words = splitWords(line, warning);
  if (words.empty()) return std::nullopt;
  const double seconds = startsWith(words[0], '@') ? takeTime(words) : 0;
  if (words.empty()) throw Refusal("the time has no message after it");
  if (!startsWith(words[0], '/')) throw Refusal("{}", explainLineStart(words));
  std::string address = std::get<std::string>(std::move(words[0]));
  words.erase(words.begin());
  return PoleLine{seconds, {std::move(address), std::move(words)}, std::move(warning)};
}

std::string formatMessage(const Message& message) {
  std::string line = formatArgument(message.address);
  for (const Argument& argument : message.arguments) line += " " + formatArgument(argument);
  return line;
}

}  // namespace polebank::protocol
