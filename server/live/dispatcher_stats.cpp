// What the dispatcher tells of how things are going.
#include "server/live/dispatcher.h"

namespace polebank::server {

double Dispatcher::seconds() const {
  return secondsOffset_ + engine_.format().seconds(now_);
}

void Dispatcher::logTrouble() {
  for (const std::string& fault : controller_.takeFaults()) log_.warn(fault);
  if (const std::uint64_t shed = engine_.meters().shed; std::exchange(shedLogged_, shed) != shed) {
    log_.warn("overloaded: the quietest voices are being shed");
  }
}

protocol::Message Dispatcher::stats() const {
  const Meters& meters = engine_.meters();
  const Patch& patch = controller_.patch();
  StatsReply stats;
  stats.add("audio", device_.backend);
  stats.add("device", device_.name);
  stats.add("simd", engine_.format().simd.name());
  stats.count("rate", device_.rate);
  stats.count("block", device_.block);
  stats.count("channels", device_.channels);
  stats.add("seconds", seconds());
  stats.add("load", static_cast<float>(audio_.load()));
  stats.count("xruns", audio_.xruns());
  stats.count("instruments", patch.instruments().size());
  stats.count("nodes", patch.nodes().size());
  stats.count("connections", patch.connections().size());
  stats.count("voices", meters.voices.load());
  stats.count("stolen", meters.stolen.load());
  stats.count("shed", meters.shed.load());
  stats.count("faults", meters.faults.load());
  stats.count("clipped", meters.clipped.load());
  stats.count("received", received_);
  stats.count("scheduled", scheduler_.size());
  stats.count("late", late_);
  stats.count("refused", refused_);
  context_.addStats(stats);
  for (int channel = 0; channel < device_.channels; ++channel) {
    stats.add(fmt::format("peak{}", channel + 1), audio_.peak(channel));
  }
  return stats.message;
}

}  // namespace polebank::server
