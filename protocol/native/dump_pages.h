#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/refusal.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// A patch can be far larger than a datagram, so it is asked for page by page. The snapshot's
/// number comes with every page, so that a reader can tell if it has been replaced.
class DumpPages {
 public:
  void takeSnapshot(std::string_view text) {
    ++snapshot_;
    pages_.clear();
    do {
      const std::size_t lastBreak = text.substr(0, kPageBytes).rfind('\n');
      text.remove_prefix(
          pages_.emplace_back(text.substr(0, std::min(lastBreak, kPageBytes) + 1)).size());
    } while (!text.empty());
  }

  /// "/dump.reply SNAPSHOT PAGE PAGES TEXT"
  [[nodiscard]] Message page(int number) const {
    if (number >= std::ssize(pages_)) {
      throw Refusal("the last dump has no page {}; begin with page 0", number);
    }
    return {"/dump.reply", {snapshot_, std::int64_t{number}, std::ssize(pages_), pages_[number]}};
  }

 private:
  static constexpr std::size_t kPageBytes = 32'000;

  std::int64_t snapshot_ = 0;
  std::vector<std::string> pages_;
};

}  // namespace polebank::protocol
