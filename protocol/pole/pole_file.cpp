#include "protocol/pole/pole_file.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/refusal.h"
#include "protocol/pole/line.h"

namespace polebank::protocol {
namespace {

/// Counted before any memory is spent on them, and so roughly: whatever could begin a word does.
void checkWordCount(std::string_view text) {
  std::size_t words = 0;
  bool isInWord = false;
  for (const char c : text) {
    const bool isPlain = static_cast<signed char>(c) > ' ' && c != '"' && c != '\'';
    const bool isSpace = static_cast<unsigned char>(c) <= ' ';
    words += !isSpace && !(isPlain && isInWord) ? 1 : 0;
    isInWord = isPlain;
  }
  if (words > kMaxFileWords) throw Refusal("longer than the limit of {} words", kMaxFileWords);
}

}  // namespace

std::vector<Score::Event> readPole(const std::string& name, std::string_view text,
                                   const WarnAt& warn) {
  checkWordCount(text);
  std::vector<Score::Event> events;
  std::vector<std::string> mistakes;
  for (int number = 1; !text.empty() && mistakes.size() < ScoreError::kMostMistakes; ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    try {
      if (line.size() > kMaxLineBytes) {
        throw Refusal("the line is longer than the limit of {} bytes", kMaxLineBytes);
      }
      if (std::optional<PoleLine> parsed = parseLine(line)) {
        if (!parsed->warning.empty()) warn(number, parsed->warning);
        events.push_back({parsed->seconds, std::move(parsed->message), 0, number});
      }
    } catch (const Refusal& refusal) {
      mistakes.push_back(fmt::format("{}:{}: {}", name, number, refusal.what()));
    }
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  return events;
}

}  // namespace polebank::protocol
