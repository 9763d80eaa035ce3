#include "protocol/native/saved_state.h"

#include "protocol/native/readback.h"
#include "protocol/pole/line.h"

namespace polebank::protocol::native {

std::string SavedState::text() const {
  std::string text = dumpPatch(patch_);
  for (const Section& section : sections_) {
    for (const Message& message : section()) text += formatMessage(message) + "\n";
  }
  return text;
}

}  // namespace polebank::protocol::native
