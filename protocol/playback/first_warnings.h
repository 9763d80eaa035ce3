#pragma once

#include <set>
#include <string>
#include <utility>

#include "protocol/pole/score.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol {

/// Passes on the first warnings about a score, and each cause only once for a file.
class FirstWarnings {
 public:
  /// It begins with those of the score's readers. The score must outlive it.
  FirstWarnings(const Score& score, Warn warn) : score_(score), warn_(std::move(warn)) {
    for (const auto& [place, cause] : score.warnings()) addAt(place, cause);
  }

  void add(const Score::Event& event, const std::string& cause) {
    if (isListening()) addAt(score_.locate(event), cause);
  }

 private:
  [[nodiscard]] bool isListening() const { return warn_ && given_.size() <= Score::kMostWarnings; }

  void addAt(const std::string& place, const std::string& cause) {
    if (!isListening() || !given_.emplace(place.substr(0, place.rfind(':')), cause).second) return;
    warn_(place + ": " + (isListening() ? cause : "there are more warnings, from here on"));
  }

  const Score& score_;
  Warn warn_;
  std::set<std::pair<std::string, std::string>> given_;
};

}  // namespace polebank::protocol
