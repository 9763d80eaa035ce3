#pragma once

#include <functional>
#include <string>
#include <vector>

#include "protocol/osc/packet.h"
#include "server/audio/device.h"
#include "server/audio/wav_file.h"

namespace polebank::server {

struct ServeOptions {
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

    bool operator==(const Fixed&) const = default;
  };

  Reloadable live;
  Fixed fixed;
  std::string config;  ///< the file that was read, if any
};

/// Reads the command line and the config file again, on any thread. Throws if they are wrong.
using RereadOptions = std::function<ServeOptions()>;

}  // namespace polebank::server
