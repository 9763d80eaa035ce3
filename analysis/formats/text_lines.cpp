#include "analysis/formats/text_lines.h"

#include <algorithm>
#include <cctype>
#include <sstream>

#include "engine/refusal.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::analysis {

Lines linesOf(std::string bytes) {
  if (bytes.size() > kMostTableBytes)
    throw Refusal("a table may be up to {} MiB", kMostTableBytes >> 20U);
  std::string text = protocol::decodeText(std::move(bytes));
  const auto replace = [&](std::string_view from, char to) {
    std::string plain;
    std::size_t start = 0;
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, start)) {
      plain.append(text, start, at - start) += to;
      start = at + from.size();
    }
    text = plain.append(text, start);
  };
  for (const std::string_view minus : {"\u2212", "\u2013"}) replace(minus, '-');
  for (const std::string_view space : {"\u00a0", "\u202f", "\u2009", "\ufeff"}) replace(space, ' ');
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [&](auto word) { return text.find(word) != std::string_view::npos; });
}

}  // namespace polebank::analysis
