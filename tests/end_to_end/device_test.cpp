#include <gmock/gmock.h>

#include <csignal>
#include <numbers>

#include "tests/end_to_end/listening.h"
#include "tests/end_to_end/sound_servers.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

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
  EXPECT_THAT(LiveServer({"--device", "sytem"}, jack.environment).process().errors(),
              HasSubstr("did you mean 'system'?"));
}

/// The pitch at our port, which must be connected to the device.
double pitchHeardAt(const JackServer& jack) {
  EXPECT_THAT(run({"jack_lsp", "-c", "polebank:"}, jack.environment).output,
              HasSubstr("system:playback_1"));
  const std::string path = jack.folder / "jack.wav";
  run({"jack_rec", "-f", path, "-d", "1", "-b", "32", "-B", "131072", "polebank:outport 0"},
      jack.environment);
  const Wav wav = readWav(path);
  return Spectrum(wav.left(), wav.rate).strongestHertz();
}

TEST(Jack, IsWaitedForAndFollowedThroughDeathAndAChangeOfRateMidiIncluded) {
  JackServer jack;
  jack.process->stop(SIGTERM);
  LiveServer server({"--audio", "jack", "--midi", "seq"}, jack.environment);
  EXPECT_THAT(server.process().errors(), HasSubstr("waiting for the sound device"));
  patchASaw(server);
  jack.start(48'000);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));

  jack.process->stop(SIGKILL);
  EXPECT_TRUE(soonHas(server, "waiting", 1));
  EXPECT_THAT(server.process().errors(), HasSubstr("the sound device is lost"));
  EXPECT_EQ(server.polectl({"send", "/lead/osc/freq", "550"}).status, 0);
  jack.start(44'100);
  EXPECT_TRUE(soonHas(server, "rate", 44'100, kRecoverySeconds));
  EXPECT_NEAR(pitchHeardAt(jack), 550, 1);

  const Process sequencer({"jack_midiseq", "myseq", "22050", "0", "76", "20000"}, jack.environment);
  EXPECT_TRUE(soonHas(server, "voices", 2, kRecoverySeconds)) << server.process().errors();
  EXPECT_GT(peak(server.quit().left()), 0.2);
  EXPECT_THAT(server.process().errors(), HasSubstr("the recording goes on at 44100 Hz in"));
}

TEST(Jack, MayStallSpinAndChangeItsPeriod) {
  const JackServer jack;
  LiveServer server({"--audio", "jack"}, jack.environment);
  patchASaw(server);
  jack.process->signal(SIGSTOP);
  EXPECT_TRUE(soonHas(server, "waiting", 1));
  jack.process->signal(SIGCONT);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));

  run({"jack_freewheel", "y"}, jack.environment);
  EXPECT_TRUE(soonHas(server, "waiting", 1));
  run({"jack_freewheel", "n"}, jack.environment);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));

  run({"jack_bufsize", "1024"}, jack.environment);
  EXPECT_TRUE(soonHas(server, "block", 1'024, kRecoverySeconds));
  EXPECT_NEAR(pitchHeardAt(jack), 440, 1);
  EXPECT_EQ(server.process().stop(SIGTERM), 0);
}

double pitchHeardAt(const PulseServer& pulse) {
  return SinkRecorder("speakers", pulse.environment).pitch();
}

TEST(Pulse, IsFollowedThroughAStallDeathAndAChangeOfRate) {
  PulseServer pulse;
  LiveServer server({"--audio", "pulse"}, pulse.environment + forgivingLeaks(pulse.folder));
  patchASaw(server);
  EXPECT_NEAR(pitchHeardAt(pulse), 440, 5);
  EXPECT_TRUE(countsAStall(server));
  pulse.process->signal(SIGSTOP);
  EXPECT_TRUE(soonHas(server, "waiting", 1));
  pulse.process->signal(SIGCONT);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));

  pulse.process->stop(SIGKILL);
  EXPECT_TRUE(soonHas(server, "waiting", 1));
  EXPECT_EQ(server.polectl({"send", "/lead/osc/freq", "550"}).status, 0);
  pulse.start(44'100);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));
  EXPECT_NEAR(pitchHeardAt(pulse), 550, 5);
  EXPECT_EQ(server.process().stop(SIGTERM), 0);
}

TEST(Pulse, DoesNotLeaveANamedSinksSoundOnAnother) {
  const PulseServer pulse;
  const Words plug{"pactl",         "load-module", "module-null-sink",
                   "sink_name=usb", "norewinds=1", "sink_properties=device.description=Interface"};
  const int module = std::stoi(run(plug, pulse.environment).output);
  LiveServer server({"--device", "interFACE"}, pulse.environment + forgivingLeaks(pulse.folder));
  patchASaw(server);
  run({"pactl", "unload-module", std::to_string(module)}, pulse.environment);
  EXPECT_TRUE(soonHas(server, "waiting", 1, kRecoverySeconds));
  run(plug, pulse.environment);
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));
  EXPECT_NEAR(SinkRecorder("usb", pulse.environment).pitch(), 440, 5);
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
  EXPECT_TRUE(countsAStall(server));
  EXPECT_GT(peak(server.quit().left()), 0.2);
  EXPECT_THAT(server.process().errors(), testing::Not(HasSubstr("RtAudio")));
}

TEST(NoDevice, TheServerSaysWhyOnceAndPlaysUnheard) {
  const Folder folder;
  for (const std::string backend : {"auto", "pulse", "alsa"}) {
    LiveServer server({"--audio", backend}, privateSession(folder));
    patchASaw(server);
    server.playFor(0.4);
    EXPECT_EQ(server.stat("waiting"), 1);
    EXPECT_GT(peak(server.quit().left()), 0.2);
    const std::string log = server.process().errors();
    EXPECT_THAT(log, HasSubstr(backend == "auto" ? "no sound device was found"
                                                 : backend + " has no output device"));
    EXPECT_EQ(log.find("waiting"), log.rfind("waiting"));
    EXPECT_THAT(log, testing::Not(HasSubstr("ALSA lib")));
  }
}

}  // namespace
}  // namespace polebank::test
