#include "server/service/scsynth_role.h"

#include <spdlog/spdlog.h>

#include <cstdint>

#include "engine/refusal.h"
#include "protocol/osc/packet.h"
#include "server/system/log.h"
#include "server/system/steady_clock.h"

namespace polebank::server {

ScsynthRole::ScsynthRole(Dispatcher& dispatcher, const SynthKeeper& synths, int port)
    : dispatcher_(dispatcher), synths_(synths) {
  try {
    buses_.emplace(port);
  } catch (const Refusal& refusal) {
    spdlog::warn("{}", refusal.what());
  }
}

void ScsynthRole::reportReady() {
  spdlog::info("this is Polebank, in place of scsynth");
  post("SuperCollider 3 server ready.");  // clients wait for these very words
}

void ScsynthRole::beginRound() {
  if (!buses_) return;
  buses_->takeWrites([this](int bus, float value) {
    dispatcher_.receive(protocol::encodeMessage({"/c_set", {std::int64_t{bus}, value}}), {});
  });
}

/// A /c_set shows by the time that a /sync after it is answered.
void ScsynthRole::endRound(bool hadPackets) {
  constexpr double kShowingSeconds = 0.01;
  if (!buses_ || (!hadPackets && steadySeconds() < nextShowing_)) return;
  nextShowing_ = steadySeconds() + kShowingSeconds;
  buses_->show(synths_);
}

}  // namespace polebank::server
