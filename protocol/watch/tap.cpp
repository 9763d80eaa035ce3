#include "protocol/watch/tap.h"

#include "engine/refusal.h"

namespace polebank::protocol::watch {

std::optional<OutputPort> Tap::findOutput() const {
  // Looked up first, since a refusal would go searching for a near name.
  if (controller_.patch().findNode(path_) == nullptr) return std::nullopt;
  try {
    return controller_.patch().output(Path(path_));
  } catch (const Refusal&) {
    return std::nullopt;  // its node has been made again, of another type
  }
}

}  // namespace polebank::protocol::watch
