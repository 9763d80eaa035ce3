#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "analysis/fit_eq.h"

namespace polebank::analysis {

/// What the user is told of one channel, or of both if they are alike.
class FitReport {
 public:
  explicit FitReport(std::string channel) : channel_(std::move(channel)) {}

  void note(const std::string& sentence) { notes_ += "# " + label() + sentence + "\n"; }

  /// The patch usually goes into a file, where a comment would not be seen.
  void announce(const std::string& sentence) {
    note(sentence);
    messages_.push_back(label() + sentence);
  }

  void warn(const std::string& clause) {
    const std::string warning = "warning: " + label() + clause;
    if (std::ranges::count(messages_, warning) > 0) return;
    warnings_ += "# Warning: " + label() + clause + ".\n";
    messages_.push_back(warning);
  }

  void fail(const std::string& clause) { failure_ = label() + clause; }

  [[nodiscard]] std::string label() const { return channel_.empty() ? "" : channel_ + ": "; }

  void addTo(FitResult& result) const {
    result.patch += notes_ + warnings_;
    result.messages.insert(result.messages.end(), messages_.begin(), messages_.end());
    if (result.failure.empty()) result.failure = failure_;
  }

 private:
  std::string channel_;
  std::string notes_;
  std::string warnings_;
  std::vector<std::string> messages_;
  std::string failure_;
};

}  // namespace polebank::analysis
