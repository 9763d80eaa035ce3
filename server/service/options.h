#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "protocol/osc/packet.h"
#include "server/audio/device.h"
#include "server/audio/wav_file.h"
#include "server/net/ports.h"

namespace polebank::server {

/// Which files it has to do with in scsynth's place.
struct ScsynthFiles {
  std::string root = {};  ///< if given, commands may name no file outside it
  bool loadsSynthDefs = false;

  bool operator==(const ScsynthFiles&) const = default;
};

struct ServeOptions {
  struct AsScsynth {
    Ports ports;  ///< in place of `port`
    int logins = 0;
    bool isAnnounced = false;
    ScsynthFiles files;

    bool operator==(const AsScsynth&) const = default;
  };

  /// What a reload can change.
  struct Reloadable {
    std::vector<std::string> files;
    std::vector<std::string> allow;
    bool allowQuit = false;
    bool followClocks = false;
    bool generalMidi = false;
    std::string patches;
    std::vector<std::string> samples;
  };

  /// What takes a restart.
  struct Fixed {
    std::vector<std::string> listen;
    int port = protocol::kDefaultPort;
    DeviceRequest device;
    std::vector<std::string> midi;
    std::string record;
    SampleType sampleType = SampleType::kFloat;
    std::string simd = "auto";
    int threads = 1;
    Overs overs = Overs::kLimit;
    std::string state;
    std::optional<AsScsynth> scsynth;

    bool operator==(const Fixed&) const = default;
  };

  Reloadable live;
  Fixed fixed;
  std::string config;  ///< the file that was read, if any
};

/// Reads the command line and the config file again, on any thread. Throws if they are wrong.
/// Without one, SIGHUP stops the server.
using RereadOptions = std::function<ServeOptions()>;

}  // namespace polebank::server
