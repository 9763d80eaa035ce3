#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "engine/control/patch.h"
#include "protocol/osc/message.h"

namespace polebank::protocol::native {

/// All that /dump, /save and --state keep: the patch, and then what each other dialect remembers.
class SavedState {
 public:
  /// Gives the messages that would bring back what one dialect remembers.
  using Section = std::function<std::vector<Message>()>;

  SavedState(const Patch& patch, std::vector<Section> sections)
      : patch_(patch), sections_(std::move(sections)) {}

  /// A .pole file that builds it all as it stands now.
  [[nodiscard]] std::string text() const;

 private:
  const Patch& patch_;
  std::vector<Section> sections_;
};

}  // namespace polebank::protocol::native
