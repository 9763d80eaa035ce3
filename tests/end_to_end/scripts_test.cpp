#include <gmock/gmock.h>

#include <csignal>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr const char* kPython = "/usr/bin/python3";

/// As pip installs it, from a copy, since pip builds in the folder that it is given.
Words installClient(const Folder& folder) {
  std::filesystem::copy(sourceFile("clients/python"), folder / "source",
                        std::filesystem::copy_options::recursive);
  const Outcome outcome =
      run({kPython, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--target",
           folder / "site", folder / "source"});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_TRUE(std::filesystem::exists(folder / "site/polebank/py.typed"));
  return {"PYTHONPATH=" + folder / "site", std::string("POLEBANK=") + kPolebank};
}

TEST(Python, TheInstalledClientPassesItsTestsAndEveryExampleSounds) {
  const Folder folder;
  const Words environment = installClient(folder);
  const Outcome tests =
      run({kPython, "-B", sourceFile("tests/clients/test_python_client.py")}, environment);
  EXPECT_EQ(tests.status, 0) << tests.errors;

  for (const auto& entry :
       std::filesystem::directory_iterator(sourceFile("clients/python/examples"))) {
    if (entry.path().extension() != ".py") continue;
    SCOPED_TRACE(entry.path());
    LiveServer server;
    const Outcome outcome =
        run({kPython, entry.path(), "--port", server.port(), "--bars", "1"}, environment);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    expectMusicFrom(server);
  }
}

TEST(Liblo, TheExampleSounds) {
  LiveServer server;
  EXPECT_EQ(run({LIBLO_EXAMPLE_PROGRAM, server.port()}).status, 0);
  expectMusicFrom(server);
}

TEST(Play, WarnsOnceWithTheLineAndReleasesItsNotesWhenTheTerminalCloses) {
  const Folder folder;
  const LiveServer server;
  const std::string score =
      "/map /a, /main/out/pan\n" + gateProbe(1) + "/note /dc C4 0.01\n@60 /panic";
  Process player(server.polectl() + Words{"play", folder.write("a.pole", score)});
  ASSERT_TRUE(eventually([&] { return server.stat("voices") == 1; }));
  EXPECT_EQ(player.stop(SIGHUP), 130);
  EXPECT_TRUE(eventually([&] { return server.stat("voices") == 0; }));
  EXPECT_THAT(player.errors() + player.output(),
              testing::MatchesRegex("polectl: warning: [^\n]*a.pole:1: the map[^\n]*\n"));
}

std::string shellCommand(const LiveServer& server) {
  return fmt::format("'{}' --server {} shell", kPolectl, server.port());
}

TEST(Shell, RunsLinesFromAPipeAndGoesOnAfterAMistake) {
  const LiveServer server;
  const Folder folder;
  const std::string lines = folder.write(
      "lines", "/new /main/a sine # hum\r\nnonsense\n/main/a/frq 1\n/get /main/a/freq\ndump\n");
  const Outcome outcome = run({"sh", "-c", shellCommand(server) + " <" + lines});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.output, "/main/a/freq 440\n/new /main/a sine\n");
  EXPECT_THAT(outcome.errors, AllOf(HasSubstr("'/nonsense'"), HasSubstr("did you mean 'freq'?")));
}

TEST(Shell, CompletesLivePathsAndRemembersLinesOnATerminal) {
  const LiveServer server;
  const Folder folder;
  server.oscsend({"/new", "ss", "/main/wobble", "lfo"});
  const auto type = [&](const std::string& keys) {
    const std::string typist = "(until grep -qs 'polebank>' " + folder / "screen" +
                               "; do sleep 0.05; done; printf '" + keys + "')";
    std::filesystem::remove(folder / "screen");
    return run({"sh", "-c",
                typist + " | script -qefc \"" + shellCommand(server) + "\" " + folder / "screen"},
               {"XDG_STATE_HOME=" + folder / "state", "TERM=xterm"})
        .output;
  };
  EXPECT_THAT(type(R"(/get /ma\tw\tfr\t\nexit\n)"), HasSubstr("/main/wobble/freq 1"));
  server.oscsend({"/main/wobble/freq", "f", "7"});
  EXPECT_THAT(type(R"(\020\nexit\n)"), HasSubstr("/main/wobble/freq 7"));  // Ctrl-P
}

TEST(TouchOsc, PolectlWritesALayoutFromTheServerOrFromFiles) {
  const LiveServer server({"--audio", "none", sourceFile("presets/bass.pole")});
  const Folder folder;
  EXPECT_EQ(server.polectl({"touchosc", "bass", "-o", folder / "a.tosc"}).status, 0);
  EXPECT_EQ(
      run({kPolectl, "touchosc", "/bass", sourceFile("presets/bass.pole"), "-o", folder / "b.tosc"})
          .status,
      0);
  EXPECT_GT(readFile(folder / "a.tosc").size(), 1'000U);
  EXPECT_EQ(readFile(folder / "a.tosc"), readFile(folder / "b.tosc"));
  EXPECT_THAT(server.polectl({"touchosc", "/bas", "-o", folder / "c.tosc"}).errors,
              HasSubstr("did you mean 'bass'?"));
  EXPECT_THAT(folder.list(), testing::ElementsAre("a.tosc", "b.tosc"));
}

TEST(Network, PassesItsTestsWithRealSockets) {
  const Outcome outcome =
      run({kPython, "-B", sourceFile("tests/clients/test_network.py")},
          {std::string("POLEBANK=") + kPolebank, "PYTHONPATH=" + sourceFile("clients/python")});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
}

}  // namespace
}  // namespace polebank::test
