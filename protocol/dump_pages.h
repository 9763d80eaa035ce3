#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/control/patch.h"
#include "engine/refusal.h"
#include "protocol/message.h"
#include "protocol/readback.h"

namespace polebank {

/// A patch can be far larger than a datagram, so it is asked for page by page. Page 0 takes a new
/// snapshot, whose number comes with every page so that a reader can tell if it has been replaced.
class DumpPages {
 public:
  /// "/dump.reply SNAPSHOT PAGE PAGES TEXT"
  Message page(int number, const Patch& patch) {
    if (number == 0) takeSnapshot(patch);
    if (number >= std::ssize(pages_)) {
      throw Refusal("the last dump has no page {}; begin with page 0", number);
    }
    return {"/dump.reply", {snapshot_, std::int64_t{number}, std::ssize(pages_), pages_[number]}};
  }

 private:
  static constexpr std::size_t kPageBytes = 32'000;

  void takeSnapshot(const Patch& patch) {
    ++snapshot_;
    pages_.clear();
    const std::string text = dumpPatch(patch);
    std::string_view rest = text;
    do {
      const std::size_t wholeLines = rest.substr(0, kPageBytes).rfind('\n') + 1;
      pages_.emplace_back(rest.substr(0, wholeLines));
      rest.remove_prefix(wholeLines);
    } while (!rest.empty());
  }

  std::int64_t snapshot_ = 0;
  std::vector<std::string> pages_;
};

}  // namespace polebank
