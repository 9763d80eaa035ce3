#include "protocol/midi/scala.h"

#include <algorithm>
#include <cmath>

#include "engine/refusal.h"
#include "protocol/midi/tuning.h"
#include "protocol/pole/line.h"

namespace polebank::protocol::midi {
namespace {

/// The lines that are not comments, without their outer spaces.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  std::optional<std::string_view> next(bool mayBeBlank = false) {
    while (!rest_.empty()) {
      ++number_;
      std::string_view line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
      skipSpaces(line);
      if (!line.starts_with('!') && (mayBeBlank || !line.empty())) return line;
    }
    return std::nullopt;
  }

  std::string_view expect(std::string_view what) {
    if (const auto line = next()) return *line;
    refuse(fmt::format("the file ends before {}", what));
  }

  /// Takes a number off the front of `line`. What follows a number is a remark.
  double takeNumber(std::string_view& line, std::string_view what) const {
    std::string_view rest = line;
    std::string_view word = takeWord(rest);
    word = word.substr(0, word.find_first_of("/!"));
    const std::optional<double> number = numberIn(parseNumber(word).value_or(""));
    if (!number || !std::isfinite(*number)) {
      refuse(fmt::format("{} must be a number, not {}{}", what, quote(word),
                         word.find(',') != std::string_view::npos
                             ? "; write it with a decimal point and no comma"
                             : ""));
    }
    line.remove_prefix(word.size());
    skipSpaces(line);
    return *number;
  }

  std::int64_t count(std::string_view what, int most) {
    std::string_view line = expect(what);
    const double number = takeNumber(line, what);
    if (number < 0 || number > most || number != std::floor(number)) {
      refuse(fmt::format("{} must be a whole number from 0 to {}, not {}", what, most, number));
    }
    return static_cast<std::int64_t>(number);
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw Refusal("{}: {}", std::max(number_, 1), cause);
  }

 private:
  std::string_view rest_;
  int number_ = 0;
};

/// With a point it is in cents, and without one a ratio.
double readCents(Lines& lines, std::string_view line) {
  const std::string_view whole = line;
  double value = lines.takeNumber(line, "a pitch");
  if (whole.substr(0, whole.size() - line.size()).find('.') != std::string_view::npos) return value;
  double below = 1;
  if (line.starts_with('/')) {
    line.remove_prefix(1);
    skipSpaces(line);
    below = lines.takeNumber(line, "a ratio's second number");
  }
  if (value <= 0 || below <= 0) lines.refuse("a ratio must be above zero");
  return 1200 * std::log2(value / below);
}

}  // namespace

Message readScale(std::string_view text) {
  Lines lines(text);
  lines.next(true);  // the description
  const std::int64_t count = lines.count("the number of notes", Tuning::kMaxDegrees);
  if (count == 0) lines.refuse("the scale has no notes");
  Message message{"/midi/scale", {}};
  for (int i = 1; i <= count; ++i) {
    message.arguments.emplace_back(
        readCents(lines, lines.expect(fmt::format("note {} of {}", i, count))));
  }
  return message;
}

Message readKeyboardMap(std::string_view text) {
  Lines lines(text);
  const std::int64_t size = lines.count("the size of the map", Tuning::kMaxDegrees);
  Message message{"/midi/keymap", {size}};
  for (const char* key : {"the first key", "the last key", "the middle key", "the reference key"}) {
    message.arguments.emplace_back(lines.count(key, kKeys - 1));
  }
  std::string_view frequency = lines.expect("the reference frequency");
  message.arguments.emplace_back(lines.takeNumber(frequency, "the reference frequency"));
  message.arguments.emplace_back(lines.count("the degree of the octave", Tuning::kMaxDegrees));
  for (int i = 0; i < size; ++i) {
    std::string_view line = lines.next().value_or("x");  // keys left out at the end are silent
    const bool isSilent = line.starts_with('x') || line.starts_with('X');
    message.arguments.push_back(isSilent ? Argument("x") : lines.takeNumber(line, "a degree"));
  }
  return message;
}

}  // namespace polebank::protocol::midi
