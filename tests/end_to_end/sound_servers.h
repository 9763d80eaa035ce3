// Real sound servers with no hardware behind them, private to one test.
#pragma once

#include <memory>
#include <stdexcept>

#include "tests/end_to_end/live_server.h"

namespace polebank::test {

struct JackServer {
  // JACK has room for few names and keeps those of servers that were killed, so there is just one.
  explicit JackServer(int rate = 48'000)
      : environment(withoutSound(folder) + Words{"JACK_DEFAULT_SERVER=polebank-test",
                                                 "JACK_NO_START_SERVER=1",
                                                 "JACK_NO_AUDIO_RESERVATION=1"}) {
    start(rate);
  }

  void start(int rate) {
    process = std::make_unique<Process>(Words{"jackd", "-n", "polebank-test", "-R", "-S", "-d",
                                              "dummy", "-r", std::to_string(rate), "-p", "512"},
                                        environment);
    if (!eventually([this] {
          return run({"jack_lsp"}, environment).output.find("system:") != std::string::npos;
        })) {
      throw std::runtime_error("jackd did not start:\n" + process->errors());
    }
  }

  Folder folder;
  Words environment;
  std::unique_ptr<Process> process;
};

struct PulseServer {
  PulseServer()
      : environment(withoutSound(folder) + Words{"PULSE_SERVER=unix:" + folder / "socket",
                                                 "HOME=" + folder / ".",
                                                 "XDG_RUNTIME_DIR=" + folder / "."}) {
    start(48'000);
  }

  void start(int rate) {
    process = std::make_unique<Process>(
        Words{"pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm", "--use-pid-file=no", "-L",
              "module-null-sink sink_name=speakers format=float32le norewinds=1 rate=" +
                  std::to_string(rate),
              "-L", "module-native-protocol-unix auth-anonymous=1 socket=" + folder / "socket"},
        environment);
    if (!eventually([this] { return run({"pactl", "info"}, environment).status == 0; })) {
      throw std::runtime_error("pulseaudio did not start:\n" + process->errors());
    }
  }

  Folder folder;
  Words environment;
  std::unique_ptr<Process> process;
};

}  // namespace polebank::test
