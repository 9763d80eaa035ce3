#include "protocol/midi/scala.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "engine/refusal.h"
#include "protocol/midi/tuning.h"
#include "protocol/pole/line.h"

namespace polebank::protocol::midi {
namespace {

bool startsWithDigit(std::string_view text) {
  return !text.empty() && text[0] >= '0' && text[0] <= '9';
}

/// Reads a file line by line, without the spaces in front, and knows which line it is on.
class Lines {
 public:
  Lines(std::string_view text, const WarnAt& warn) : rest_(text), warn_(warn) {}

  /// Even a comment or a blank one.
  std::optional<std::string_view> nextOfAny() {
    if (rest_.empty()) return std::nullopt;
    ++number_;
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
    skipSpaces(line);
    return line;
  }

  std::optional<std::string_view> next(bool mayBeBlank = false) {
    std::optional<int> blank;
    while (const std::optional<std::string_view> line = nextOfAny()) {
      if (line->starts_with('!')) continue;
      if (mayBeBlank || !line->empty()) {
        if (!firstGap_) firstGap_ = blank;
        return line;
      }
      if (!blank) blank = number_;
    }
    return std::nullopt;
  }

  /// The first blank line since the last call that had a value somewhere after it.
  std::optional<int> takeGap() { return std::exchange(firstGap_, std::nullopt); }

  std::string_view expect(std::string_view what) {
    if (const auto line = next()) return *line;
    refuse(fmt::format("the file ends before {}", what));
  }

  /// Takes a number off the front of `line`. What follows it is a remark, with a space or without.
  double takeNumber(std::string_view& line, std::string_view what) const {
    constexpr std::size_t kLongestNumber = 400;
    std::string_view rest = line;
    std::string_view word = takeWord(rest);
    word = word.substr(0, word.find_first_of("/!"));
    std::string_view digits = word.substr(0, kLongestNumber);
    while (!digits.empty() && !parseNumber(digits)) digits.remove_suffix(1);
    const std::optional<double> number = numberIn(parseNumber(digits).value_or(""));

    // These are not remarks but the rest of a number, and 701,955 must not play as 701/1.
    const std::string_view after = word.substr(digits.size());
    const bool goesOn = !after.empty() && startsWithDigit(after.substr(1)) &&
                        digits.find('.') == std::string_view::npos &&
                        (after[0] == ',' || after[0] == '\\' || after[0] == ':');
    if (!number || !std::isfinite(*number) || goesOn || startsWithDigit(after)) {
      refuse(fmt::format("{} must be a number, not {}{}", what, quote(word),
                         word.find(',') != std::string_view::npos
                             ? "; write it with a decimal point and no comma"
                             : ""));
    }
    line.remove_prefix(digits.size());
    skipSpaces(line);
    return *number;
  }

  std::int64_t takeCount(std::string_view& line, std::string_view what, int most) const {
    const double number = takeNumber(line, what);
    if (number < 0 || number > most || number != std::floor(number)) {
      refuse(fmt::format("{} must be a whole number from 0 to {}, not {}", what, most, number));
    }
    return static_cast<std::int64_t>(number);
  }

  std::int64_t count(std::string_view what, int most) {
    std::string_view line = expect(what);
    return takeCount(line, what, most);
  }

  void warn(const std::string& cause, std::optional<int> line = {}) const {
    if (warn_) warn_(line.value_or(number_), cause);
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw Refusal("{}: {}", std::max(number_, 1), cause);
  }

 private:
  std::string_view rest_;
  const WarnAt& warn_;
  int number_ = 0;
  std::optional<int> firstGap_;
};

/// With a point it is in cents, and without one a ratio.
double readCents(Lines& lines, std::string_view line) {
  const std::string_view whole = line;
  double value = lines.takeNumber(line, "a pitch");
  if (whole.substr(0, whole.size() - line.size()).find('.') != std::string_view::npos) return value;
  double below = 1;
  if (line.starts_with("//") && startsWithDigit(line.substr(2))) {
    lines.warn(fmt::format("{} has a slash too many, and is read as a ratio", quote(whole)));
    line.remove_prefix(1);
  }
  if (line.starts_with('/') && !line.starts_with("//") && !line.starts_with("/*")) {
    line.remove_prefix(1);
    skipSpaces(line);
    below = lines.takeNumber(line, "a ratio's second number");
  }
  if (value <= 0 || below <= 0) lines.refuse("a ratio must be above zero");
  return 1200 * std::log2(value / below);
}

Message readPitches(Lines& lines) {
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

/// The arguments of "! @ABL REFERENCE_PITCH", if that is what the line is.
std::optional<std::string_view> referenceIn(std::string_view line) {
  if (!line.starts_with('!')) return std::nullopt;
  line.remove_prefix(1);
  for (const std::string_view word : {"@ABL", "REFERENCE_PITCH"}) {
    skipSpaces(line);
    if (!equalIgnoringCase(takeWord(line), word)) return std::nullopt;
  }
  skipSpaces(line);
  return line;
}

/// Ableton gives each note a key, and key 60 to the one that is nearest to middle C.
Message mapAroundMiddleC(const Message& scale, std::int64_t reference, double hertz) {
  constexpr double kMiddleC = 261.625'565;
  const auto size = std::ssize(scale.arguments);
  const auto centsOf = [&](std::int64_t degree) {
    return degree == 0 ? 0 : std::get<double>(scale.arguments.at(degree - 1));
  };
  const double period = centsOf(size);
  std::int64_t nearest = reference;
  double nearestHertz = hertz;
  for (std::int64_t degree = 0; degree < size && period != 0; ++degree) {
    const double cents = 1200 * std::log2(hertz / kMiddleC) + centsOf(degree) - centsOf(reference);
    const double candidate = kMiddleC * std::exp2(std::remainder(cents, period) / 1200);
    if (std::abs(candidate - kMiddleC) >= std::abs(nearestHertz - kMiddleC)) continue;
    nearest = degree;
    nearestHertz = candidate;
  }
  constexpr std::int64_t kMiddleKey = 60;
  Message map{"/midi/keymap",
              {std::int64_t{size}, std::int64_t{0}, std::int64_t{kKeys - 1}, kMiddleKey, kMiddleKey,
               nearestHertz, std::int64_t{size}}};
  // Only the steps between degrees count, so they start a period down to stay within their limit.
  for (std::int64_t i = 0; i < size; ++i) map.arguments.emplace_back(nearest - size + i);
  return map;
}

}  // namespace

Message readScale(std::string_view text, const WarnAt& warn) {
  Lines lines(text, warn);
  return readPitches(lines);
}

std::vector<Message> readAbletonScale(std::string_view text, const WarnAt& warn) {
  const Message scale = readScale(text, warn);
  Lines lines(text, warn);
  while (const std::optional<std::string_view> line = lines.nextOfAny()) {
    std::optional<std::string_view> rest = referenceIn(*line);
    if (!rest) continue;
    lines.takeNumber(*rest, "the reference's octave");  // it only names the note
    const std::int64_t note = lines.takeCount(*rest, "the reference's note",
                                              static_cast<int>(scale.arguments.size()) - 1);
    const double hertz = lines.takeNumber(*rest, "the reference frequency");
    if (hertz <= 0) lines.refuse("the reference frequency must be above zero");
    return {scale, mapAroundMiddleC(scale, note, hertz)};
  }
  return {scale};
}

Message readKeyboardMap(std::string_view text, const WarnAt& warn) {
  Lines lines(text, warn);
  const std::int64_t size = lines.count("the size of the map", Tuning::kMaxDegrees);
  lines.takeGap();  // one before the first value shifts nothing
  Message message{"/midi/keymap", {size}};
  for (const char* key : {"the first key", "the last key", "the middle key", "the reference key"}) {
    message.arguments.emplace_back(lines.count(key, kKeys - 1));
  }
  std::string_view frequency = lines.expect("the reference frequency");
  message.arguments.emplace_back(lines.takeNumber(frequency, "the reference frequency"));
  message.arguments.emplace_back(lines.count("the degree of the octave", Tuning::kMaxDegrees));
  const std::optional<int> gapInHeader = lines.takeGap();
  int missing = 0;
  for (int i = 0; i < size; ++i) {
    const std::optional<std::string_view> entry = lines.next();
    missing += entry ? 0 : 1;
    std::string_view line = entry.value_or("x");  // keys left out at the end are silent
    const bool isSilent = line.starts_with('x') || line.starts_with('X');
    message.arguments.push_back(isSilent ? Argument("x") : lines.takeNumber(line, "a degree"));
  }
  // In a map that has all its entries, blank lines are only layout.
  if (const std::optional<int> gap = lines.takeGap(); missing > 0 && (gap || gapInHeader)) {
    lines.warn(fmt::format("this blank line is skipped, so what follows it moves up and the map "
                           "has only {} of its {} entries; write x for a silent key",
                           size - missing, size),
               gap ? gap : gapInHeader);
  }
  return message;
}

}  // namespace polebank::protocol::midi
