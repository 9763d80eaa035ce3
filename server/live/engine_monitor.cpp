#include "server/live/engine_monitor.h"

#include <utility>

namespace polebank::server {

void EngineMonitor::logTrouble() {
  for (const std::string& fault : engine_.controller().takeFaults()) log_.warn(fault);
  if (const std::uint64_t shed = engine_.meters().shed; std::exchange(shedLogged_, shed) != shed) {
    log_.warn("overloaded: the quietest voices are being shed");
  }
}

void EngineMonitor::addFormat(StatsReply& stats, const DeviceFormat& device) const {
  stats.add("audio", device.backend);
  stats.add("device", device.name);
  stats.add("simd", engine_.format().simd.name());
  stats.count("rate", device.rate);
  stats.count("block", device.block);
  stats.count("channels", device.channels);
}

void EngineMonitor::addCounters(StatsReply& stats) const {
  const Meters& meters = engine_.meters();
  const Patch& patch = engine_.controller().patch();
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
}

void EngineMonitor::addPeaks(StatsReply& stats) const {
  for (int channel = 0; channel < engine_.format().channels; ++channel) {
    stats.add(fmt::format("peak{}", channel + 1), audio_.peak(channel));
  }
}

}  // namespace polebank::server
