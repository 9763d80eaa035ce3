#include "protocol/pole/score.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>

namespace polebank::protocol {

ScoreError::ScoreError(const std::vector<std::string>& mistakes)
    : std::runtime_error(fmt::format("{}", fmt::join(mistakes, "\n"))) {}

void Score::append(Score other) {
  for (Event& event : other.events_) event.file += static_cast<int>(files_.size());
  std::ranges::move(other.files_, std::back_inserter(files_));
  if (events_.empty()) {
    events_ = std::move(other.events_);
  } else {
    std::ranges::move(other.events_, std::back_inserter(events_));
  }
  const auto place = [&](const Event& event) {
    return std::pair(event.seconds, files_[event.file].isMidi);
  };
  if (!std::ranges::is_sorted(events_, {}, place)) std::ranges::stable_sort(events_, {}, place);
}

std::string Score::locate(const Event& event) const {
  const File& file = files_.at(event.file);
  return file.isMidi ? fmt::format("{}: byte {}", file.name, event.line)
                     : fmt::format("{}:{}", file.name, event.line);
}

}  // namespace polebank::protocol
