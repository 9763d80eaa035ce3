#pragma once

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {

/// The refusal of something that scsynth would have played. A score of scsynth's goes on past its
/// other refusals, as it does there, but this one means that a sound is missing.
class Unsupported : public Refusal {
 public:
  using Refusal::Refusal;
};

}  // namespace polebank::protocol::scsynth
