#pragma once

#include "server/audio/audio_thread.h"
#include "server/live/stats.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// Tells how the engine and the audio thread are doing.
class EngineMonitor {
 public:
  /// All must outlive it.
  EngineMonitor(Engine& engine, const AudioThread& audio, ThrottledLog& log)
      : engine_(engine), audio_(audio), log_(log) {}

  /// Logs the faults and overloads since the last call.
  void logTrouble();

  void addFormat(StatsReply& stats, const DeviceFormat& device) const;
  void addCounters(StatsReply& stats) const;
  void addPeaks(StatsReply& stats) const;

 private:
  Engine& engine_;
  const AudioThread& audio_;
  ThrottledLog& log_;
  std::uint64_t shedLogged_ = 0;
};

}  // namespace polebank::server
