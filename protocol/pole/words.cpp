#include "protocol/pole/words.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <memory>
#include <span>

#include "engine/refusal.h"
#include "engine/sound_file.h"

namespace polebank::protocol {
namespace {

// Word processors and web pages swap the plain characters for the others in each list.
constexpr auto kSpaces = std::to_array<std::string_view>(
    {" ", "\t", "\f", "\v", "\u00a0", "\u2007", "\u2009", "\u202f", "\u3000", "\u200b", "\ufeff"});
constexpr auto kDoubleQuotes =
    std::to_array<std::string_view>({"\"", "\u201c", "\u201d", "\u201e"});
constexpr auto kSingleQuotes = std::to_array<std::string_view>({"'", "\u2018", "\u2019"});
constexpr auto kMinusSigns = std::to_array<std::string_view>({"-", "\u2212", "\u2013"});

bool skipOneOf(std::string_view& text, std::span<const std::string_view> marks) {
  // Nearly every character is plain ASCII, and no mark is a letter, a digit or a slash.
  if (text.empty() || (text[0] >= '.' && text[0] <= '~')) return false;
  const auto mark = std::ranges::find_if(marks, [&](auto each) {
    return each[0] == text[0] && (each.size() == 1 || text.starts_with(each));
  });
  if (mark == marks.end()) return false;
  text.remove_prefix(mark->size());
  return true;
}

/// Takes one character of quoted text, which may be written \xNN or follow a backslash.
char takeQuotedCharacter(std::string_view& rest) {
  if (rest.size() >= 4 && rest.starts_with("\\x")) {
    unsigned char code = 0;
    if (std::from_chars(&rest[2], &rest[3] + 1, code, 16).ptr == &rest[3] + 1) {
      rest.remove_prefix(4);
      return static_cast<char>(code);
    }
  }
  if (rest.size() >= 2 && rest[0] == '\\') rest.remove_prefix(1);
  const char c = rest[0];
  rest.remove_prefix(1);
  return c;
}

std::string takeQuoted(std::string_view& rest, std::span<const std::string_view> quotes) {
  std::string text;
  while (!skipOneOf(rest, quotes)) {
    if (rest.empty()) throw Refusal("the quotation mark before {} is never closed", quote(text));
    text += takeQuotedCharacter(rest);
  }
  return text;
}

}  // namespace

void skipSpaces(std::string_view& text) {
  while (skipOneOf(text, kSpaces)) {
  }
}

std::string withPlainSpaces(std::string_view text) {
  std::string plain;
  for (skipSpaces(text); !text.empty();) {
    if (skipOneOf(text, kSpaces)) {
      plain += ' ';
    } else {
      plain += text[0];
      text.remove_prefix(1);
    }
  }
  return plain.substr(0, plain.find_last_not_of(' ') + 1);
}

std::string_view takeWord(std::string_view& rest) {
  const std::string_view start = rest;
  const auto isPlain = [](char c) { return c > '#' && c <= '~'; };
  std::size_t length = std::ranges::find_if_not(rest, isPlain) - rest.begin();
  for (rest.remove_prefix(length); !rest.empty() && rest[0] != '#' && !skipOneOf(rest, kSpaces);
       ++length) {
    rest.remove_prefix(1);
  }
  return start.substr(0, length);
}

std::optional<std::string> takeQuotedText(std::string_view& rest) {
  if (skipOneOf(rest, kDoubleQuotes)) return takeQuoted(rest, kDoubleQuotes);
  if (skipOneOf(rest, kSingleQuotes)) return takeQuoted(rest, kSingleQuotes);
  return std::nullopt;
}

std::optional<Argument> parseNumber(std::string_view word) {
  const bool isNegative = skipOneOf(word, kMinusSigns);
  if (!isNegative && word.starts_with('+')) word.remove_prefix(1);
  if (word.empty() || word[0] == '-') return std::nullopt;
  const char* const begin = std::to_address(word.begin());
  const char* const end = std::to_address(word.end());

  std::int64_t integer = 0;
  if (const auto read = std::from_chars(begin, end, integer);
      read.ptr == end && read.ec == std::errc{}) {
    return isNegative ? -integer : integer;
  }
  double number = std::numeric_limits<double>::infinity();  // stays so if it is out of range
  const auto read = std::from_chars(begin, end, number);
  if (read.ptr != end) return std::nullopt;
  const bool isTiny =
      word.find("e-") != std::string_view::npos || word.find("E-") != std::string_view::npos;
  if (read.ec == std::errc::result_out_of_range && isTiny) number = 0;
  return isNegative ? -number : number;
}

Argument parseWord(std::string_view word) {
  if (equalIgnoringCase(word, "true")) return std::int64_t{1};
  if (equalIgnoringCase(word, "false")) return std::int64_t{0};
  if (std::optional<Argument> number = parseNumber(word)) return std::move(*number);
  return std::string(word);
}

std::string formatArgument(const Argument& argument) {
  if (const auto* integer = std::get_if<std::int64_t>(&argument)) {
    return fmt::format("{}", *integer);
  }
  if (const auto number = numberIn(argument)) return fmt::format("{}", *number);
  const auto* file = std::get_if<std::shared_ptr<const SoundFile>>(&argument);
  const auto* text = file != nullptr ? &(*file)->name : std::get_if<std::string>(&argument);
  if (text == nullptr) return fmt::format("<{}>", std::get<OtherArgument>(argument).tag);

  const auto isPlain = [](char c) {
    return c > ' ' && c < 0x7f && c != '#' && c != '"' && c != '\'';
  };
  if (!text->empty() && std::ranges::all_of(*text, isPlain) &&
      parseWord(*text) == Argument(*text)) {
    return *text;
  }
  std::string escaped;
  for (std::string_view rest = *text; !rest.empty(); rest.remove_prefix(1)) {
    if (std::string_view after = rest; rest[0] == '\\' || skipOneOf(after, kDoubleQuotes)) {
      escaped += '\\';
    }
    escaped += rest[0];
  }
  return '"' + printable(escaped, std::string::npos) + '"';
}

std::string describe(const Argument& argument) {
  if (const auto* text = std::get_if<std::string>(&argument)) return quote(*text);
  if (const auto* other = std::get_if<OtherArgument>(&argument)) {
    return fmt::format("an OSC '{}'", other->tag);
  }
  return formatArgument(argument);
}

void refuseAsNumber(std::string_view name, const Argument& argument) {
  std::string hint;
  if (const auto* text = std::get_if<std::string>(&argument)) {
    std::string withPoint = *text;
    std::ranges::replace(withPoint, ',', '.');
    if (parseNumber(*text)) {
      hint = "; it was given as text";
    } else if (parseNumber(withPoint)) {
      hint = "; write numbers with a decimal point and no comma";
    } else if (const std::size_t unit = text->find_first_not_of("+-.0123456789");
               parseNumber(text->substr(0, unit)) && (*text)[unit] != '/') {
      hint =
          "; leave out the unit: times are in seconds, frequencies in Hz and gains plain factors";
    }
  }
  throw Refusal("{} must be a number, not {}{}", printable(name), describe(argument), hint);
}

}  // namespace polebank::protocol
