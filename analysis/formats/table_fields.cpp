#include "analysis/formats/table_fields.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "analysis/formats/text_lines.h"

namespace polebank::analysis {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr auto kNowhere = std::string_view::npos;

/// Longer ones first, since they are looked for at the end of a field.
constexpr std::array<std::pair<std::string_view, double>, 7> kUnits{
    {{"khz", 1000}, {"hz", 1}, {"k", 1000}, {"dbfs", 1}, {"dbspl", 1}, {"dbr", 1}, {"db", 1}}};

bool isUnit(const std::string& word) {
  return word.starts_with('(') || word.starts_with('[') ||
         std::ranges::count(kUnits, lowerCase(word), [](const auto& unit) { return unit.first; }) >
             0;
}

/// Whether `whole` is one to three digits, and then threes with `mark` before each.
bool isGrouped(std::string_view whole, char mark) {
  if (whole.starts_with('-')) whole.remove_prefix(1);
  for (; whole.size() > 4 && whole[whole.size() - 4] == mark; whole.remove_suffix(4)) {
    if (whole.substr(whole.size() - 3).find_first_not_of(kDigits) != kNowhere) return false;
  }
  return !whole.empty() && whole.size() <= 3 && whole.front() != '0' &&
         whole.find_first_not_of(kDigits) == kNowhere;
}

}  // namespace

char separatorOf(const std::vector<std::string>& lines) {
  // Commas and blanks also stand inside numbers, so they must leave nothing but numbers to do as
  // well as the others: in "20,5 -3,5" commas find two numbers too.
  const auto scoreOf = [&](char separator) {
    const bool isDoubtful = separator == ',' || separator == ' ';
    std::size_t score = 0;
    for (const std::string& line : lines) {
      const std::vector<std::string> fields = fieldsOf(line, separator);
      const auto numbers = std::ranges::count_if(
          fields, [](const std::string& field) { return Numeral::in(field).has_value(); });
      if (numbers >= 2) score += isDoubtful && numbers < std::ssize(fields) ? 2 : 3;
    }
    return score;
  };
  constexpr std::string_view kSeparators = "\t;|, ";  // the first wins a tie
  std::array<std::size_t, kSeparators.size()> scores{};
  std::ranges::transform(kSeparators, scores.begin(), scoreOf);
  return kSeparators[std::ranges::max_element(scores) - scores.begin()];
}

std::vector<std::string> fieldsOf(std::string_view line, char separator) {
  std::vector<std::string> fields;
  std::string field;
  const auto endField = [&] {
    const std::string word = trimmed(field);
    field.clear();
    if (separator == ' ' && !fields.empty() && isUnit(word)) {
      fields.back() += " " + word;
    } else if (separator != ' ' || !word.empty()) {
      fields.push_back(word);
    }
  };
  bool isQuoted = false;
  for (const char c : line) {
    if (c == '"') {
      isQuoted = !isQuoted;
    } else if (!isQuoted && (c == separator || (separator == ' ' && c == '\t'))) {
      endField();
    } else {
      field += c;
    }
  }
  endField();
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<Numeral> Numeral::in(std::string_view field) {
  Numeral numeral{lowerCase(field)};
  std::string& digits = numeral.digits;
  for (const auto& [unit, factor] : kUnits) {
    if (!digits.ends_with(unit)) continue;
    digits = trimmed(digits.substr(0, digits.size() - unit.size()));
    numeral.scale = factor;
    break;
  }
  if (digits.starts_with('\'') || digits.starts_with('+')) digits.erase(0, 1);
  for (const char mark : {' ', '\''}) {
    if (isGrouped(digits.substr(0, digits.find_first_of(".,")), mark)) std::erase(digits, mark);
  }
  if (!numeral.value('.') && !numeral.value(',')) return std::nullopt;
  return numeral;
}

char Numeral::decimalMark() const {
  const bool fitsPoint = value('.').has_value();
  if (fitsPoint == value(',').has_value()) return 0;
  return fitsPoint ? '.' : ',';
}

std::optional<double> Numeral::value(char decimalMark) const {
  if (digits.find_first_not_of("0123456789.,+-e") != kNowhere || digits.ends_with(',')) {
    return std::nullopt;
  }
  const char grouping = decimalMark == '.' ? ',' : '.';
  std::string plain = digits;
  if (const std::size_t last = plain.rfind(grouping); last != kNowhere) {
    const std::size_t mark = plain.find(decimalMark);
    if (mark < last || !isGrouped(plain.substr(0, mark), grouping)) return std::nullopt;
    std::erase(plain, grouping);
  }
  std::ranges::replace(plain, ',', '.');
  double number = 0;
  const char* const end = plain.data() + plain.size();
  const auto [reached, error] = std::from_chars(plain.data(), end, number);
  if (error != std::errc{} || reached != end) return std::nullopt;
  return number * scale;
}

}  // namespace polebank::analysis
