// `polebank scsynth`, live.
#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>

#include "clients/polectl/client.h"
#include "tests/end_to_end/listening.h"
#include "tests/end_to_end/sound_servers.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

/// On a free port, and with none of the user's SynthDefs.
class Booted {
 public:
  Booted(const Words& options, const Words& environment)
      : process_(Words{kPolebank, "scsynth", "-u", "0", "-D", "0"} + options, environment) {
    EXPECT_TRUE(eventually([this] { return posts("SuperCollider 3 server ready"); })) << posted();
    const std::size_t colon = posted().find(':', posted().find("listening for OSC on"));
    port_ = std::to_string(std::stoi(posted().substr(colon + 1)));
  }

  [[nodiscard]] std::string posted() const { return process_.output(); }
  [[nodiscard]] bool posts(const std::string& text) const {
    return posted().find(text) != std::string::npos;
  }
  [[nodiscard]] const std::string& port() const { return port_; }
  [[nodiscard]] Process& process() { return process_; }

  void play(const std::string& text) const {
    clients::Client client(port_);
    client.ask(receive(synthDefOf("a", text)));
    client.ask({"/s_new", {"a", std::int64_t{-1}, std::int64_t{0}, std::int64_t{0}}});
  }

 private:
  Process process_;
  std::string port_;
};

std::string connectionsUnder(const JackServer& jack) {
  return run({"jack_lsp", "-c"}, jack.environment).output;
}

TEST(AsScsynth, SclangBootsMetersRebootsAndRecords) {
  const JackServer jack;
  const Folder home;
  const std::string port = LiveServer().port();
  const Outcome outcome =
      run({"timeout", "60", "sclang", "-l", home.write("sclang.yaml", "includePaths: []"),
           sourceFile("tests/end_to_end/sclang/boot.scd"), kPolebank, port, home / "."},
          jack.environment + Words{"QT_QPA_PLATFORM=offscreen", "QTWEBENGINE_DISABLE_SANDBOX=1",
                                   "XDG_DATA_HOME=" + home / "."});
  ASSERT_EQ(outcome.status, 0) << outcome.output;
  EXPECT_THAT(outcome.output,
              AllOf(HasSubstr("clients: 1\n"), HasSubstr("read at once: 0.25\n"),
                    HasSubstr("written at once: 0.5\n"),
                    testing::ContainsRegex("metered: . ?false, false, false, true"),
                    testing::ContainsRegex("FAILURE IN SERVER /s_new [^\n]*'nonesuch'"),
                    Not(HasSubstr("ERROR")), Not(HasSubstr("exit code 1"))));
  const Wav wav = readWav(home / "a sound.wav");
  EXPECT_NEAR(Spectrum(wav.left(), wav.rate).amplitudeAt(1000), 0.5, 1e-3);
  EXPECT_FALSE(std::filesystem::exists("/dev/shm/SuperColliderServer_" + port));
}

TEST(AsScsynth, HasScsynthsPortsUnderJack) {
  const JackServer jack;
  const Booted usual({"-S", "44100"}, jack.environment + Words{"SC_JACK_DEFAULT_OUTPUTS=system"});
  EXPECT_TRUE(usual.posts("WARNING: the device runs at 48000 Hz, not 44100"));
  EXPECT_TRUE(eventually([&] {
    return connectionsUnder(jack).find("SuperCollider:in_2\n   system:capture_2") !=
           std::string::npos;
  }));
  EXPECT_THAT(connectionsUnder(jack), AllOf(HasSubstr("SuperCollider:out_2\n   system:playback_2"),
                                            HasSubstr("SuperCollider:out_8\n")));

  const Booted told({"-H", "polebank-test:mine", "-i", "2", "-o", "2"},
                    jack.environment +
                        Words{"JACK_DEFAULT_SERVER=polebank-test-absent", "SC_JACK_DEFAULT_INPUTS=",
                              "SC_JACK_DEFAULT_OUTPUTS=SuperCollider:in_4,SuperCollider:in_3"});
  EXPECT_THAT(connectionsUnder(jack),
              HasSubstr("mine:in_1\nmine:in_2\nmine:out_1\n   SuperCollider:in_4\n"
                        "mine:out_2\n   SuperCollider:in_3\n"));
}

TEST(AsScsynth, PlaysTheFirstOutputsOnANarrowDeviceWithNoMicrophone) {
  const PulseServer pulse;
  const Booted server({"-o", "6", "-i", "2"}, pulse.environment + forgivingLeaks(pulse.folder));
  const SinkRecorder speakers("speakers", pulse.environment);
  server.play(R"(Out.ar(0, SinOsc.ar(NumOutputBuses.ir() * 100, 0) * 0.25);
                 Out.ar(2, SinOsc.ar(2000, 0) * 0.5))");
  EXPECT_NEAR(speakers.pitch(), 600, 2);
  EXPECT_TRUE(server.posts("the device plays the first 2 of the 6 outputs"));
}

TEST(AsScsynth, BootsWithNoDeviceAndSaysSo) {
  const Folder folder;
  const Booted server({}, privateSession(folder) + forgivingLeaks(folder));
  EXPECT_THAT(server.posted(), AllOf(HasSubstr("WARNING: waiting for the sound device"),
                                     Not(HasSubstr("input port"))));
}

TEST(AsScsynth, PostsAFloodOfOneFailureOnceAndStopsWhenItsTerminalGoes) {
  Booted server({"--audio", "none"}, {});
  clients::Client client(server.port());
  for (int i = 0; i < 20; ++i) client.ask({"/n_free", {std::int64_t{7}}});
  const std::string posted = server.posted();
  const std::size_t first = posted.find("\nFAILURE IN SERVER /n_free there is no node 7\n");
  ASSERT_NE(first, std::string::npos);
  EXPECT_LT(std::ranges::count(posted.substr(first), '\n'), 10);
  EXPECT_EQ(server.process().stop(SIGHUP), 0);
  EXPECT_EQ(server.process().errors(), "");
}

TEST(AsScsynth, AnswersToALinkOfThatNameAndRefusesOnStandardOutput) {
  const Folder folder;
  std::filesystem::create_symlink(kPolebank, folder / "scsynth");
  EXPECT_THAT(run({folder / "scsynth", "-v"}).output,
              testing::StartsWith("scsynth 3.13.0 (Polebank"));
  for (const Words& words :
       {Words{}, {"-u"}, {"-u", "0", "--nonsense"}, {"-u", "0", "-P", "/no"}}) {
    const Outcome outcome = run(Words{folder / "scsynth"} + words);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.output, testing::StartsWith("ERROR: "));
  }
}

}  // namespace
}  // namespace polebank::test
