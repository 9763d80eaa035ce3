#include <gmock/gmock.h>

#include <csignal>
#include <cstring>
#include <numbers>

#include "tests/end_to_end/sound_servers.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

void patchASaw(const LiveServer& server) {
  server.oscsend({"/new", "sssi", "/lead", "instrument", "voices", "4"});
  server.oscsend({"/new", "sssf", "/lead/osc", "saw", "amp", "0.25"});
  server.oscsend({"/connect", "ss", "/lead/note/pitch", "/lead/osc/pitch"});
  server.oscsend({"/connect", "ss", "/lead/osc", "/lead/out/left"});
  server.oscsend({"/note", "siT", "/lead", "69"});
}

TEST(Jack, PlaysAGraphThatIsBuiltAndModulatedOverOsc) {
  const JackServer jack(44'100);
  LiveServer server({}, jack.environment);
  EXPECT_THAT(run({"jack_lsp", "-c", "polebank:"}, jack.environment).output,
              AllOf(HasSubstr("polebank:outport 1"), HasSubstr("system:playback_2")));
  const auto listen = [&] {
    server.playFor(0.2);
    const std::string path = jack.folder / "jack.wav";
    EXPECT_EQ(
        run({"jack_rec", "-f", path, "-d", "1", "-b", "32", "-B", "131072", "polebank:outport 0"},
            jack.environment)
            .status,
        0);
    return Spectrum(readWav(path).left(), 44'100);
  };

  patchASaw(server);
  const Spectrum saw = listen();
  EXPECT_NEAR(cents(saw.strongestHertz(), 440), 0, 0.1);
  EXPECT_NEAR(decibels(saw.amplitudeAt(880) / (0.25 / std::numbers::pi)), 0, 0.2);
  EXPECT_LT(saw.worstAliasDb(440), -105);

  server.oscsend({"/new", "sssf", "/lead/vcf", "ladder", "cutoff", "660"});
  server.oscsend({"/connect", "ss", "/lead/osc", "/lead/vcf"});
  server.oscsend({"/connect", "ssff", "/lead/vcf", "/lead/out/left", "1", "0.05"});
  server.oscsend({"/disconnect", "ssf", "/lead/osc", "/lead/out/left", "0.05"});
  server.oscsend({"/lead/o?c/freq", "dfs", "660", "0.1", "exp"});
  const Spectrum filtered = listen();
  EXPECT_NEAR(cents(filtered.strongestHertz(), 660), 0, 0.1);
  EXPECT_NEAR(decibels(filtered.amplitudeAt(660) / saw.amplitudeAt(440)), -12, 1);
  EXPECT_EQ(server.quit().rate, 44'100);
}

TEST(Jack, IsListedAndRefusesWhatItCannotDo) {
  const JackServer jack;
  EXPECT_THAT(run({kPolebank, "devices"}, jack.environment).output,
              HasSubstr("jack:\n  'system' (default): 2 channels, 48000 Hz"));
  const Words serve{kPolebank, "serve", "--port", "0"};
  EXPECT_THAT(run(serve + Words{"--rate", "96000"}, jack.environment).errors,
              HasSubstr("cannot run at 96000 Hz, only at 48000"));
  EXPECT_THAT(run(serve + Words{"--device", "sytem"}, jack.environment).errors,
              HasSubstr("did you mean 'system'?"));
}

TEST(Jack, WhenItDiesTheServerSaysSoAndKeepsTheRecording) {
  JackServer jack;
  LiveServer server({"--audio", "jack"}, jack.environment);
  patchASaw(server);
  server.playFor(0.3);
  jack.process.stop(SIGTERM);
  EXPECT_EQ(server.process().wait(30), 1);
  EXPECT_THAT(server.process().errors(), HasSubstr("the sound device is lost"));
  EXPECT_GT(peak(server.recording().left()), 0.2);
}

/// What comes out of the sink. A busy machine leaves gaps in it, so only the pitch can be asked
/// for.
double pitchHeardAt(const PulseServer& pulse) {
  const Process recorder({"parec", "-d", "speakers.monitor", "--format=float32le", "--rate=48000",
                          "--channels=1", "--latency-msec=50"},
                         pulse.environment);
  Samples heard;
  eventually([&] {
    const std::string bytes = recorder.output();
    heard.resize(bytes.size() / sizeof(float));
    std::copy_n(bytes.data(), heard.size() * sizeof(float), reinterpret_cast<char*>(heard.data()));
    const int first = firstAbove(heard, 0.05);
    return first >= 0 && std::ssize(heard) > first + Spectrum::kLength;
  });
  return heard.size() < Spectrum::kLength ? 0 : Spectrum(heard, 48'000).strongestHertz();
}

TEST(Pulse, PlaysAndReportsTheDeathOfItsServer) {
  PulseServer pulse;
  LiveServer server({"--audio", "pulse"}, pulse.environment);
  patchASaw(server);
  EXPECT_NEAR(pitchHeardAt(pulse), 440, 5);
  pulse.process.stop(SIGKILL);
  EXPECT_EQ(server.process().wait(30), 1);
  EXPECT_THAT(server.process().errors(), HasSubstr("the sound device is lost"));
}

// With no sound card, ALSA's plug-in for PulseAudio is a real ALSA device that keeps time.
TEST(Alsa, Plays) {
  const PulseServer pulse;
  const std::string config =
      pulse.folder.write("alsa.conf", "pcm.default { type pulse }\nctl.default { type pulse }\n");
  LiveServer server({"--audio", "alsa", "--block", "1024"},
                    pulse.environment + Words{"ALSA_CONFIG_PATH=" + config});
  patchASaw(server);
  EXPECT_NEAR(pitchHeardAt(pulse), 440, 5);
  EXPECT_GT(peak(server.quit().left()), 0.2);
}

TEST(NoDevice, AutoSaysSoAndRunsOnButANamedBackendFails) {
  const Folder folder;
  LiveServer server({}, withoutSound(folder));
  EXPECT_THAT(server.process().errors(), HasSubstr("no sound device was found"));
  patchASaw(server);
  server.playFor(0.1);
  EXPECT_GT(peak(server.quit().left()), 0.2);

  for (const std::string backend : {"jack", "pulse", "alsa"}) {
    const Outcome outcome =
        run({kPolebank, "serve", "--port", "0", "--audio", backend}, withoutSound(folder));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, HasSubstr(backend + " has no output device"));
  }
}

}  // namespace
}  // namespace polebank::test
