#include "protocol/pole/score.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/refusal.h"
#include "protocol/pole/pole_file.h"
#include "protocol/pole/saved_patch.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::protocol {

ScoreError::ScoreError(const std::vector<std::string>& mistakes)
    : std::runtime_error(fmt::format("{}", fmt::join(mistakes, "\n"))) {}

void Score::add(const std::string& name, std::string bytes) {
  bool wasSaved = false;
  addFrom(name, Kind::kText, [&](const std::string& shownName, const WarnAt& warn) {
    const std::string text = decodeText(std::move(bytes));
    wasSaved = checkSavedPatch(shownName, text);
    return readPole(shownName, text, warn);
  });
  files_.back().isSaved = wasSaved;
}

void Score::addFrom(const std::string& name, Kind kind, const Reader& read) {
  const std::string shownName = printable(name, std::string::npos);
  Score added;
  added.files_.push_back({shownName, kind});
  const auto warn = [&added](int line, const std::string& cause) {
    // One more than is shown, so that it can be seen that there are more.
    if (added.warnings_.size() > kMostWarnings) return;
    added.warnings_.push_back({added.locate({-1, {}, 0, line}), cause});
  };
  try {
    added.events_ = read(shownName, warn);
  } catch (const Refusal& refusal) {
    throw ScoreError({fmt::format("{}: {}", shownName, refusal.what())});
  }
  append(std::move(added));
}

void Score::append(Score other) {
  std::ranges::move(other.warnings_, std::back_inserter(warnings_));
  for (Event& event : other.events_) event.file += static_cast<int>(files_.size());
  std::ranges::move(other.files_, std::back_inserter(files_));
  if (events_.empty()) {
    events_ = std::move(other.events_);
  } else {
    std::ranges::move(other.events_, std::back_inserter(events_));
  }
  const auto place = [&](const Event& event) {
    return std::pair(event.seconds, files_[event.file].kind);
  };
  if (!std::ranges::is_sorted(events_, {}, place)) std::ranges::stable_sort(events_, {}, place);
}

void Score::amend(const std::function<void(Message&)>& change) {
  std::vector<std::string> mistakes;
  for (Event& event : events_) {
    try {
      change(event.message);
    } catch (const Refusal& refusal) {
      mistakes.push_back(locate(event) + ": " + refusal.what());
      if (mistakes.size() == ScoreError::kMostMistakes) break;
    }
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
}

bool Score::has(Kind kind) const {
  return std::ranges::find(files_, kind, &File::kind) != files_.end();
}

std::string Score::locate(const Event& event) const {
  const File& file = files_.at(event.file);
  if (file.kind < Kind::kText) return file.name;
  if (file.kind == Kind::kText) return fmt::format("{}:{}", file.name, event.line);
  // Whoever wrote a score in sclang knows its times. A reader's warning has none.
  if (file.kind == Kind::kBundles && event.seconds >= 0) {
    return fmt::format("{}: at {:g} s", file.name, event.seconds);
  }
  return fmt::format("{}: byte {}", file.name, event.line);
}

}  // namespace polebank::protocol
