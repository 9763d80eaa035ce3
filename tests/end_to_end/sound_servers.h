// Real sound servers with no hardware behind them, private to one test. `./dev` unpacks their
// programs into build-sound/; without that they are taken from the PATH.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

#include "tests/end_to_end/live_server.h"

namespace polebank::test {

/// Settings under which a program finds the tests' sound programs, and nothing of the user's: no
/// server, card, bus, screen or configuration.
inline Words privateSession(const Folder& folder) {
  const char* path = std::getenv("PATH");
  Words settings = withoutSound(folder) +
                   Words{"PATH=" + sourceFile("build-sound/bin:") + (path != nullptr ? path : ""),
                         "DBUS_SESSION_BUS_ADDRESS=disabled:",
                         "DBUS_SYSTEM_BUS_ADDRESS=disabled:",
                         "DISPLAY=",
                         "PIPEWIRE_REMOTE=pipewire-0",
                         "JACK_NO_START_SERVER=1",
                         "JACK_NO_AUDIO_RESERVATION=1"};
  for (const std::string name :
       {"HOME", "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "XDG_CONFIG_HOME", "PIPEWIRE_RUNTIME_DIR"}) {
    settings.push_back(name + "=" + folder / ".");
  }
  settings.push_back("PULSE_RUNTIME_PATH=" + folder / "pulse");
  if (const std::string plugIns = sourceFile("build-sound/alsa-lib");
      std::filesystem::exists(plugIns)) {
    settings.push_back("ALSA_PLUGIN_DIR=" + plugIns);
  }
  return settings;
}

struct JackServer {
  // JACK has room for few names and keeps those of servers that were killed, so there is just one.
  explicit JackServer(int rate = 48'000)
      : environment(privateSession(folder) + Words{"JACK_DEFAULT_SERVER=polebank-test"}) {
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
      : environment(privateSession(folder) + Words{"PULSE_SERVER=unix:" + folder / "socket"}) {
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

/// PipeWire with its PulseAudio server and WirePlumber's policy, but none of its search for cards.
/// It starts with no sink, as at login.
struct PipeWireServer {
  PipeWireServer()
      : environment(privateSession(folder) +
                    Words{"PULSE_SERVER=unix:" + folder / "pulse/native", "JACK_DEFAULT_SERVER="}),
        core({"pipewire"}, environment) {
    await(core, {"pw-cli", "info", "0"});
    const bool hasProfiles = run({"wireplumber", "--help"}, environment).output.find("--profile") !=
                             std::string::npos;  // from 0.5 on
    policy = std::make_unique<Process>(
        Words{"wireplumber", hasProfiles ? "--profile=policy" : "--config-file=policy.conf"},
        environment);
    pulse = std::make_unique<Process>(Words{"pipewire-pulse"}, environment);
    await(*pulse, {"pactl", "info"});
  }

  /// A null sink that passes for a card. Its description is "NAME card".
  void plug(const std::string& name) const {
    await(core, {"pw-cli", "create-node", "adapter",
                 "{ factory.name=support.null-audio-sink media.class=Audio/Sink node.name=" + name +
                     " node.description=\"" + name +
                     " card\" object.linger=true audio.position=[FL FR] node.virtual=false }"});
    eventually([&] {
      return run({"pactl", "list", "short", "sinks"}, environment).output.find(name) !=
             std::string::npos;
    });
  }

  void unplug(const std::string& name) const { await(core, {"pw-cli", "destroy", name}); }

  void await(const Process& server, const Words& question) const {
    if (!eventually([&] { return run(question, environment).status == 0; })) {
      throw std::runtime_error("PipeWire does not answer " + question[0] + ":\n" + server.errors());
    }
  }

  Folder folder;
  Words environment;
  Process core;
  std::unique_ptr<Process> policy;
  std::unique_ptr<Process> pulse;
};

}  // namespace polebank::test
