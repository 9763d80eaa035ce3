#include "engine/audio/idleness.h"

#include <algorithm>

#include "engine/audio/voices.h"

namespace polebank {
namespace {

bool isAtRest(const Step& step, Frame now) {
  for (std::size_t port = 0; port < step.inputs.size(); ++port) {
    if (!step.node->input(port).isSettledAt(now)) return false;
  }
  return true;
}

/// /main always plays, so it must have nothing but its `note` and its `out`.
bool isAtRest(const InstrumentPlan& plan, Frame now) {
  if (plan.voices->packs().empty()) return true;
  const bool isBare = plan.nodes.size() <= 2 && plan.taps.empty() && plan.busTaps.empty();
  return plan.voices->notes() == 0 && isBare &&
         std::ranges::all_of(plan.steps, [now](const Step& step) { return isAtRest(step, now); });
}

}  // namespace

bool isIdle(const Plan& plan, Frame now) noexcept {
  return plan.probedInstruments.empty() && plan.probedChannels.empty() &&
         std::ranges::all_of(plan.instruments,
                             [now](const auto& each) { return isAtRest(*each, now); });
}

}  // namespace polebank
