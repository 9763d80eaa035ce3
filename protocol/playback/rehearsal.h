// Going through a score on an engine that never plays, to find its mistakes before any is heard.
#pragma once

#include <optional>
#include <string>

#include "engine/control/controller.h"
#include "protocol/native/disk.h"
#include "protocol/pole/score.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol {

struct ScoreLength {
  Frame frames = 0;    ///< until its last message, ramp and timed note are over
  bool quits = false;  ///< it ends there by a /quit, whatever is still sounding
};

/// Throws a ScoreError for what it refuses. `warn` is told "file:line: cause" for each of the first
/// things that will play, but probably not as they were meant.
ScoreLength dryRun(const Score& score, Controller& controller, const Warn& warn = {});

/// The same, on an engine of its own. It reads the files that the score names, and writes none.
ScoreLength checkScore(const Score& score, const Format& format, const Warn& warn = {},
                       const Disk& disk = Disk());

/// Checks it in the same way. If all that it does is build a patch at time 0, returns its dump.
std::optional<std::string> checkPatch(const Score& score, const Format& format,
                                      const Warn& warn = {}, const Disk& disk = Disk());

}  // namespace polebank::protocol
