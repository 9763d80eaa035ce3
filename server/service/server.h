#pragma once

#include <optional>

#include "engine/helpers.h"
#include "server/audio/device_manager.h"
#include "server/live/dispatcher.h"
#include "server/midi/midi_ports.h"
#include "server/net/network.h"
#include "server/service/options.h"
#include "server/service/recording.h"
#include "server/service/round_timer.h"
#include "server/service/scsynth_role.h"
#include "server/service/state_file.h"
#include "server/service/systemd_notifier.h"
#include "server/system/stop_signals.h"

namespace polebank::server {

/// All the parts of a running server, and the control thread's loop.
class Server {
 public:
  /// Throws an exception whose text is for the user. Whatever can be refused comes before the
  /// recording, so that a failed start leaves no file.
  Server(ServeOptions options, RereadOptions reread);

  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server() { devices_.stop(); }

  /// Returns the exit status, once the sound has faded and every file is whole.
  int run();

 private:
  [[nodiscard]] protocol::Score firstScore();
  [[nodiscard]] protocol::Score withStoredSynthDefs(protocol::Score score) const;
  [[nodiscard]] ServerContext context();
  void runRound();
  /// Returns whether there were any.
  bool readPackets();
  void changeDevice(const DeviceFormat& device);
  void reload();
  void adopt(const ServeOptions& options);
  void reportStatus();

  ServeOptions options_;
  RereadOptions reread_;
  SimdTarget simd_;
  StopSignals signals_;
  Network network_;
  std::optional<StateFile> state_;
  protocol::Score firstScore_;
  DeviceManager devices_;
  Engine engine_;
  Helpers helpers_;
  Recording recording_;
  AudioThread audio_;
  RoundTimer round_;
  Dispatcher dispatcher_;
  MidiPorts midi_;
  std::optional<ScsynthRole> scsynth_;
  SystemdNotifier systemd_;
  BackgroundJobs reloads_;
  long latencyLogged_ = 0;  ///< in milliseconds
};

}  // namespace polebank::server
