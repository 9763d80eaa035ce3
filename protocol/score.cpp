#include "protocol/score.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <istream>
#include <iterator>

#include "engine/refusal.h"
#include "protocol/pole_line.h"
#include "protocol/text_encoding.h"

namespace polebank {
namespace {

std::string printableName(const std::string& name) {
  return printable(name, std::string::npos);
}

[[noreturn]] void refuseFile(const std::string& name, std::string_view cause) {
  throw ScoreError({fmt::format("{}: {}", printableName(name), cause)});
}

}  // namespace

ScoreError::ScoreError(const std::vector<std::string>& mistakes)
    : std::runtime_error(fmt::format("{}", fmt::join(mistakes, "\n"))) {}

void Score::add(const std::string& name, std::istream& stream) {
  std::string bytes;
  std::array<char, 65'536> piece{};
  while (stream) {
    stream.read(piece.data(), piece.size());
    bytes.append(piece.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > kMaxFileBytes) {
      refuseFile(name, fmt::format("larger than the limit of {} MiB", kMaxFileBytes >> 20U));
    }
  }
  if (!stream.eof()) refuseFile(name, "cannot be read");
  add(name, std::move(bytes));
}

void Score::add(const std::string& name, std::string bytes) {
  try {
    bytes = decodeText(std::move(bytes));
  } catch (const Refusal& refusal) {
    refuseFile(name, refusal.what());
  }

  Score added;
  std::vector<std::string> mistakes;
  std::string_view rest = bytes;
  for (int line = 1; !rest.empty() && mistakes.size() < ScoreError::kMostMistakes; ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), text.size() + 1));
    try {
      if (std::optional<PoleLine> parsed = parseLine(text)) {
        added.events_.push_back({parsed->seconds, std::move(parsed->message), 0, line});
      }
    } catch (const Refusal& refusal) {
      mistakes.push_back(fmt::format("{}:{}: {}", printableName(name), line, refusal.what()));
    }
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);

  added.files_.push_back(printableName(name));
  append(std::move(added));
}

void Score::append(Score other) {
  for (Event& event : other.events_) event.file += static_cast<int>(files_.size());
  std::ranges::move(other.files_, std::back_inserter(files_));
  std::ranges::move(other.events_, std::back_inserter(events_));
  std::ranges::stable_sort(events_, {}, &Event::seconds);
}

std::string Score::locate(const Event& event) const {
  return fmt::format("{}:{}", files_.at(event.file), event.line);
}

}  // namespace polebank
