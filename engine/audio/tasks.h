#pragma once

#include <span>

#include "engine/audio/scratch.h"

namespace polebank {

/// Cuts the sounding packs of `stages` into `Scratch::tasks`, and returns how many that makes. The
/// packs get their sums in order, stage by stage.
int dealTasks(std::span<const Stage* const> stages, int lanes, int threads,
              Scratch& scratch) noexcept;

}  // namespace polebank
