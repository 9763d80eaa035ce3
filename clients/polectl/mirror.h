#pragma once

#include "engine/engine.h"
#include "protocol/playback/rehearsal.h"

namespace polebank::clients {

/// The patch that a score builds, on an engine that never plays. Throws a ScoreError.
class Mirror {
 public:
  explicit Mirror(const protocol::Score& score) : engine_({.rate = limits::kMinRate}) {
    protocol::dryRun(score, engine_.controller());
  }

  [[nodiscard]] Controller& controller() { return engine_.controller(); }
  [[nodiscard]] const Patch& patch() { return controller().patch(); }

 private:
  Engine engine_;  ///< at the lowest rate, so that its delay lines are small
};

}  // namespace polebank::clients
