#include <gmock/gmock.h>

#include <csignal>

#include "clients/polectl/client.h"
#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

protocol::Timetag now() {
  return protocol::Timetag::of(std::chrono::system_clock::now());
}

TEST(Serve, BundlesSentOutOfOrderLandTheRightDistanceApart) {
  LiveServer server;
  const clients::Client client(server.port());
  const protocol::Timetag start = now().plus(0.5);
  constexpr double kApart = 0.0771;
  for (const int step : {4, 1, 6, 3, 2, 5}) {
    const std::string inner =
        bundleOf(start.plus(step * kApart), fmt::format("/main/out/left {}", step / 8.0));
    client.sendPacket(protocol::encodeBundle({}, std::array{inner}));
  }
  server.playFor(1.2);
  const Samples out = server.quit().left();
  const int first = firstAbove(out, 0);
  for (int step = 2; step <= 6; ++step) {
    EXPECT_NEAR(firstAbove(out, (step - 0.5) / 8) - first, (step - 1) * kApart * 48'000, 1) << step;
  }
}

TEST(Serve, EndsCleanlyOnASignalWithTheWholeRecording) {
  for (const int signal : {SIGINT, SIGTERM}) {
    const Folder folder;
    LiveServer server({"--audio", "none", "--rate", "44100", "--block", "37",
                       folder.write("a.pole", "/main/out/left 1 10")});
    server.playFor(0.2);
    const double played = server.stat("seconds");
    EXPECT_EQ(server.process().stop(signal), 0);
    const Samples out = server.recording().left();
    const auto frames = static_cast<std::size_t>(played * 44'100);
    ASSERT_GT(out.size(), frames);
    EXPECT_LT(largestError(Sound(out).first(frames), [](int n) { return n / 441'000.0; }), 2e-6);
    EXPECT_EQ(out.back(), 0);
  }
}

TEST(Serve, ListensOnLoopbackAndRefusesABusyPort) {
  LiveServer server;
  EXPECT_THAT(server.process().errors(), HasSubstr("listening for OSC on 127.0.0.1:"));
  const Folder folder;
  const Outcome second = run({kPolebank, "serve", "--audio", "none", "--port", server.port(),
                              "--record", folder / "a.wav"});
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.errors, HasSubstr("Address already in use"));
  EXPECT_THAT(folder.list(), testing::IsEmpty());
}

TEST(Serve, RefusesToStartOnABadFile) {
  const Folder folder;
  const Outcome outcome = run(
      {kPolebank, "serve", "--audio", "none", "--port", "0", folder.write("a.pole", "@9 /nwe")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors,
              HasSubstr("a.pole:1: there is no message '/nwe'; did you mean '/new'?"));
}

TEST(Serve, LogsBadMessagesAsTextAndPlaysOn) {
  LiveServer server;
  clients::Client client(server.port());
  client.ask({"/main/out/left", {0.5}});
  client.sendPacket("\xff\xfe junk");
  client.ask({"/x\n\x1b[2Jforged", {}});
  for (int i = 0; i < 500; ++i) client.send({fmt::format("/nope{}", i), {}});
  server.playFor(0.1);
  const std::string log = server.process().errors();
  EXPECT_THAT(log, AllOf(HasSubstr("refused a packet"), HasSubstr("/x\\x0a\\x1b[2Jforged")));
  EXPECT_LT(std::ranges::count(log, '\n'), 150);
  const Samples out = server.quit().left();
  EXPECT_LT(largestStep(Sound(out).subspan(firstAbove(out, 0))), 0.002);
}

TEST(Polectl, SendsAndPrintsTheAnswer) {
  LiveServer server;
  EXPECT_EQ(server.polectl({"send", "/new", "/main/a", "sine", "pitch", "-.5"}).status, 0);
  EXPECT_EQ(server.polectl({"send", "/get", "/main/[a-c]/pitch"}).output, "/main/a/pitch -0.5\n");
  const Outcome refused = server.polectl({"send", "/main/a/frq", "-1"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_EQ(refused.errors,
            "polectl: /main/a/frq: /main/a has no input 'frq'; did you mean 'freq'?\n");
  EXPECT_THAT(server.polectl({"status"}).output,
              AllOf(HasSubstr("nodes       3\n"), HasSubstr("refused     1\n"),
                    HasSubstr("rate        48000\n")));
  EXPECT_EQ(server.polectl({"send", "/quit"}).status, 0);
  EXPECT_EQ(server.process().wait(), 0);

  const Outcome absent = server.polectl({"status"});
  EXPECT_EQ(absent.status, 1);
  EXPECT_THAT(absent.errors,
              AllOf(HasSubstr("no server answers"), HasSubstr("Connection refused")));
}

TEST(Polectl, ShowsTheStatusAsJsonAndWithMeters) {
  const Folder folder;
  const LiveServer server({"--audio", "none", folder.write("a.pole", "/main/out/left 0.5")});
  server.playFor(0.05);
  const std::string json = folder.write("a.json", server.polectl({"status", "--json"}).output);
  EXPECT_EQ(run({"/usr/bin/python3", "-c",
                 "import json, sys; s = json.load(open(sys.argv[1]))\n"
                 "print(s['device'], s['peak1'], s['peak2'], s['dropped'], s['load'] < 1)",
                 json})
                .output,
            "no device 0.5 0 0 True\n");
  const Process watch(server.polectl() + Words{"status", "--watch"});
  EXPECT_TRUE(
      eventually([&] { return watch.output().find("####....] -6.0 dB") != std::string::npos; }));
}

TEST(Polectl, ALargePatchGoesUpAndComesBackWhole) {
  std::string patch;
  for (int i = 0; i < 3'000; ++i) {
    patch += fmt::format("/new /main/knob{} control value {}\n", i, i + 0.1);
  }
  const Folder folder;
  LiveServer server({"--audio", "none", "--rate", "8000"});
  EXPECT_EQ(server.polectl({"play", folder.write("a.pole", patch)}).status, 0);
  EXPECT_EQ(server.polectl({"dump"}).output, patch);
  EXPECT_EQ(std::ranges::count(server.polectl({"send", "/get", "/main/knob*"}).output, '\n'),
            3'000);
}

TEST(Polectl, PlaysAScoreJustAsItRenders) {
  const Folder folder;
  LiveServer server({"--audio", "none", folder.write("patch.pole", exampleVoice(8))});
  const std::string notes =
      "/note /lead 48 1 0.5\n@0.25 /note /lead 55 1 0.5\n@0.75 /lead/vcf/q 9 0.25\n";
  EXPECT_EQ(server.polectl({"play", folder.write("notes.pole", notes)}).status, 0);
  server.playFor(0.2);
  const Samples live = server.quit().left();
  const Samples offline = render(exampleVoice(8) + notes, 48'000).left();
  const int shift = firstAbove(live, 1e-4) - firstAbove(offline, 1e-4);
  ASSERT_GT(shift, 0);
  EXPECT_LT(largestDifference(Sound(live).subspan(shift, offline.size()), offline), 1e-5);
}

TEST(Polectl, SendsNothingOfAScoreWithAMistake) {
  const Folder folder;
  LiveServer server;
  const Outcome outcome =
      server.polectl({"play", folder.write("a.pole", "/new /bass instrument\n@60 /note /bas 1 1")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors,
              HasSubstr("a.pole:2: there is no instrument 'bas'; did you mean 'bass'?"));
  EXPECT_EQ(server.polectl({"dump"}).output, "");
}

TEST(Polectl, ReleasesItsNotesOnCtrlC) {
  std::string score = gateProbe(64) + "/s_new dc 7 0 1 vel 0.01\n/s_new dc -1 0 0 vel 0.01\n";
  for (int i = 0; i < 600; ++i) score += fmt::format("@{} /note /dc {} 0.01\n", i * 0.1, i % 50);
  const Folder folder;
  LiveServer server;
  Process player(server.polectl() + Words{"play", folder.write("a.pole", score)});
  ASSERT_TRUE(eventually([&] { return server.stat("voices") >= 5; }));
  EXPECT_LT(server.stat("scheduled"), 20);
  EXPECT_EQ(player.stop(SIGINT), 130);
  EXPECT_TRUE(eventually([&] { return server.stat("scheduled") + server.stat("voices") == 0; }));
}

}  // namespace
}  // namespace polebank::test
