#pragma once

#include <string>

#include "tests/support/process.h"
#include "tests/support/studio.h"

namespace polebank::test {

inline constexpr const char* kPolebank = POLEBANK_PROGRAM;
inline constexpr const char* kPolectl = POLECTL_PROGRAM;

inline std::string sourceFile(const std::string& path) {
  return POLEBANK_SOURCE_DIR "/" + path;
}

struct Wav : Take {
  int rate = 0;
  int subtype = 0;  ///< libsndfile's SF_FORMAT_FLOAT and its kin
};

/// Throws if it is not a whole WAV file.
Wav readWav(const std::string& path);

/// Settings under which a program finds no sound server and no sound card, whatever the machine
/// has.
Words withoutSound(const Folder& folder);

/// `polebank serve` on a free loopback port, recording. It looks for MIDI only if it is given an
/// environment, so that it leaves the machine's own JACK alone.
class LiveServer {
 public:
  explicit LiveServer(const Words& options = {"--audio", "none"}, const Words& environment = {},
                      const std::string& port = "0", const Words& wrapper = {});

  [[nodiscard]] const std::string& port() const { return port_; }
  [[nodiscard]] Process& process() { return process_; }

  [[nodiscard]] Words polectl() const { return {kPolectl, "--server", "127.0.0.1:" + port_}; }
  [[nodiscard]] Outcome polectl(const Words& words) const { return run(polectl() + words); }

  /// Sends one message with liblo's own tool: an address, type tags and values.
  void oscsend(const Words& words) const;

  [[nodiscard]] double stat(const std::string& name) const;

  /// Returns once the server has played that much more.
  void playFor(double seconds) const;

  /// Sends /quit, expects a clean exit, and returns the recording.
  Wav quit();
  [[nodiscard]] Wav recording() const { return readWav(folder_ / "live.wav"); }

 private:
  Folder folder_;
  Process process_;
  std::string port_;
};

/// Ends the server, which must have refused nothing and played something audible and unclipped.
void expectMusicFrom(LiveServer& server);

}  // namespace polebank::test
