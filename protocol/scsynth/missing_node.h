#pragma once

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {

/// The refusal of a node that has ended or never was. A rehearsal ends every Synth at once, and so
/// cannot tell whether this would come about.
class MissingNode : public Refusal {
 public:
  using Refusal::Refusal;
};

}  // namespace polebank::protocol::scsynth
