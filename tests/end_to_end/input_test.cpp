// Live input, from real sound servers. A second Polebank plays the microphone.
#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "tests/end_to_end/listening.h"
#include "tests/end_to_end/sound_servers.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

/// Puts the second input channel on the left, and a tone of its own on the right.
void passInputOn(const LiveServer& server) {
  server.oscsend({"/new", "sssi", "/main/mic", "input", "channel", "1"});
  server.oscsend({"/connect", "ss", "/main/mic", "/main/out/left"});
  server.oscsend({"/new", "sssf", "/main/own", "sine", "amp", "0.25"});
  server.oscsend({"/connect", "ss", "/main/own", "/main/out/right"});
}

void singOnTheRight(const LiveServer& singer, const std::string& hertz) {
  singer.oscsend({"/new", "sssfsf", "/main/a", "sine", "freq", hertz, "amp", "0.5"});
  singer.oscsend({"/connect", "ss", "/main/a", "/main/out/right"});
}

/// A busy machine leaves gaps in an input, so it is listened to until it is right.
bool soonHears(const LiveServer& server, double hertz, double size) {
  constexpr std::size_t kStretch = 4'096;
  return eventually([&] {
    server.playFor(0.2);
    const Wav wav = server.recording();
    if (wav.left().size() < kStretch) return false;
    const Sound last = Sound(wav.left()).last(kStretch);
    return std::abs(peak(last) - size) < 0.01 &&
           std::abs(Spectrum(last, wav.rate).amplitudeAt(hertz) - size) < 0.01;
  });
}

void expectOutputNeverStopped(LiveServer& server) {
  EXPECT_EQ(server.stat("lost"), 0);
  EXPECT_THAT(server.process().errors(), HasSubstr("playing on without the input"));
  const Samples own = server.quit().right();
  EXPECT_NEAR(peak(own), 0.25, 1e-3);
}

TEST(JackInput, IsConnectedToTheHardware) {
  const JackServer jack;
  const LiveServer server({"--inputs", "3"}, jack.environment);
  EXPECT_TRUE(eventually([&] {
    return run({"jack_lsp", "-c", "polebank:inport 1"}, jack.environment)
               .output.find("system:capture_2") != std::string::npos;
  }));
  EXPECT_TRUE(eventually([&] {
    return run({kPolebank, "devices"}, jack.environment).output.find("input 'system'") !=
           std::string::npos;
  }));
}

TEST(JackInput, HearsANamedClientWheneverThatIsThere) {
  const JackServer jack;
  LiveServer server({"--inputs", "2", "--input-device", "polebank-01", "--midi", "none"},
                    jack.environment);
  passInputOn(server);
  for (const char* hertz : {"1000", "3000"}) {
    LiveServer singer({"--midi", "none"}, jack.environment);
    singOnTheRight(singer, hertz);
    EXPECT_TRUE(soonHears(server, std::stod(hertz), 0.5));
    singer.quit();
    EXPECT_TRUE(soonHears(server, 1'000, 0));
  }
  expectOutputNeverStopped(server);
}

/// The microphone is the far end of a loop-back whose near end is a sink.
void expectMicrophoneIsFollowed(const std::string& backend, const Words& options,
                                const Words& wrapper) {
  const PipeWireServer pipewire;
  const Words environment = pipewire.environment + Words{"LSAN_OPTIONS=detect_leaks=0"};
  pipewire.plug("speakers");
  LiveServer server(Words{"--audio", backend, "--device", "speakers", "--inputs", "2", "--block",
                          "1024", "--midi", "none"} +
                        options,
                    environment, "0", wrapper);
  passInputOn(server);
  EXPECT_TRUE(soonHears(server, 440, 0)) << "it must not hear itself";
  pipewire.plug("stage");
  const LiveServer singer(
      {"--audio", "pulse", "--device", "stage", "--block", "1024", "--midi", "none"}, environment);
  singOnTheRight(singer, "1000");
  for (int time = 0; time < 2; ++time) {
    const Outcome plugged =
        run({"pactl", "load-module", "module-remap-source", "master=stage.monitor",
             "source_name=mic", "source_properties=device.description=Microphone"},
            environment);
    ASSERT_EQ(plugged.status, 0) << plugged.errors;
    EXPECT_TRUE(soonHears(server, 1'000, 0.5)) << server.process().errors();
    run({"pactl", "unload-module", "module-remap-source"}, environment);
    EXPECT_TRUE(soonHears(server, 1'000, 0));
  }
  expectOutputNeverStopped(server);
}

TEST(PipeWireInput, ComesAndGoesThroughItsPulse) {
  expectMicrophoneIsFollowed("pulse", {}, {});
}

TEST(PipeWireInput, ComesAndGoesThroughItsJack) {
  expectMicrophoneIsFollowed("jack", {"--input-device", "microphone"}, {"pw-jack"});
}

}  // namespace
}  // namespace polebank::test
