// scsynth's command line.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace polebank::server {

struct ScsynthOptions {
  /// What follows -N.
  struct Offline {
    std::string score;
    std::string input;  ///< empty for none
    std::string output;
    int rate = 0;
    std::string headerFormat;
    std::string sampleFormat;
  };

  bool wantsHelp = false;
  bool wantsVersion = false;
  std::optional<Offline> offline;
  std::optional<int> udpPort;
  std::optional<int> tcpPort;
  std::string address = {};
  std::string password = {};
  int logins = 64;
  int inputs = 8;
  int outputs = 8;
  int block = 0;  ///< the device's; like the next two, 0 leaves it open
  int rate = 0;
  int threads = 0;
  std::string device = {};
  std::string inputDevice = {};
  std::string root = {};  ///< the only folder whose files commands may name
  bool loadsSynthDefs = true;
  bool isAnnounced = true;
  int verbosity = 0;

  std::vector<std::string> others;    ///< the words that are left for `serve`
  std::vector<std::string> warnings;  ///< about what cannot be honoured
};

/// Of an option that is given twice, the last counts. Throws a Refusal.
ScsynthOptions readScsynthOptions(std::span<const std::string> words);

std::string_view scsynthHelp();

}  // namespace polebank::server
