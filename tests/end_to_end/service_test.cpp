// The server as a service: its config, its signals, its log, and what it tells systemd.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <csignal>

#include "clients/polectl/client.h"
#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

bool soonLogs(LiveServer& server, const std::string& text) {
  return eventually([&] { return server.process().errors().find(text) != std::string::npos; });
}

TEST(Config, IsFoundUnderXdgAndGivesWayToTheCommandLine) {
  const Folder folder;
  folder.write("polebank/my #1.pole", "/new /main/a sine");
  folder.write("polebank/b.pole", "/new /main/b sine");
  folder.write(
      "polebank/polebank.conf",
      "\xef\xbb\xbf# stage\r\nAudio = None\r\n--rate\t44.1e3 # Hz\r\nblock=64\r\n"
      "allow_quit\r\nmidi = none\r\nchannels\u00a0= 4\r\nfiles = \u201cmy #1.pole\u201d\r\n"
      "files = b.pole\r\nstate = state.pole");
  LiveServer server({"--block", "128"}, {"XDG_CONFIG_HOME=" + folder / "."});
  EXPECT_EQ(std::tuple(server.stat("rate"), server.stat("block"), server.stat("channels")),
            std::tuple(44'100, 128, 4));
  server.quit();
  EXPECT_THAT(readFile(folder / "polebank/state.pole"), HasSubstr("/main/a sine\n/new /main/b"));
}

TEST(Config, AMistakeIsNamedWithItsLine) {
  const Folder folder;
  for (const auto& [line, reason] :
       std::vector<std::pair<std::string, const char*>>{{"prot = 1", "did you mean 'port'?"},
                                                        {"rate = 44,1", "decimal point"},
                                                        {"rate = 7", "not in range"},
                                                        {"allow-quit = maybe", "maybe"},
                                                        {"device =", "needs a value"},
                                                        {"block = 9", "given twice"},
                                                        {"config = other", "no option 'config'"}}) {
    const Outcome outcome = run({kPolebank, "serve", "--audio", "none", "--port", "0", "--config",
                                 folder.write("a.conf", "block = 8\n" + line)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("a.conf:2: "), HasSubstr(reason)));
  }
}

TEST(Reload, IsAllOrNothingAndWithoutAClick) {
  const Folder folder;
  folder.write("a.pole", "/main/out/left 0.5");
  folder.write("b.pole", "/main/out/left -0.5\n/nonsense");
  LiveServer server({"--audio", "none", "--config", folder.write("a.conf", "files = a.pole")});
  folder.write("a.conf", "files = b.pole\npatches = songs\nblock = 64");
  server.process().signal(SIGHUP);
  EXPECT_TRUE(soonLogs(server, "not reloaded, so nothing has changed"));
  EXPECT_EQ(server.polectl({"dump"}).output, "/main/out/left 0.5\n");

  folder.write("b.pole", "/main/out/left -0.5");
  server.process().signal(SIGHUP);
  EXPECT_TRUE(soonLogs(server, "change without a restart"));
  EXPECT_EQ(server.polectl({"send", "/save", "b"}).output, "/done /save b\n");
  EXPECT_THAT(readFile(folder / "songs/b.pole"), HasSubstr("left -0.5"));
  server.playFor(0.1);
  const Samples heard = server.quit().left();
  EXPECT_EQ(std::ranges::min(heard), -0.5);
  EXPECT_LT(largestStep(heard), 0.002);
}

TEST(Systemd, IsToldOfReadinessReloadsLifeAndTheEnd) {
  const Folder folder;
  const io::Descriptor listener(socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  sockaddr_un address{AF_UNIX, {}};
  (folder / "notify").copy(address.sun_path, sizeof address.sun_path - 1);
  ASSERT_EQ(bind(listener.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  const auto isSoonTold = [&](std::string_view start) {
    return eventually([&] {
      std::array<char, 256> text{};
      recv(listener.get(), text.data(), text.size() - 1, 0);
      return std::string_view(text.data()).starts_with(start);
    });
  };
  LiveServer server(
      {"--audio", "none", "--midi", "none"},
      {"NOTIFY_SOCKET=" + folder / "notify", "WATCHDOG_USEC=400000"}, "0",
      {"sh", "-c", R"(JOURNAL_STREAM=$(stat -Lc %d:%i /dev/stderr) exec "$@")", "sh"});
  for (const char* word : {"STATUS=Playing", "READY=1", "WATCHDOG=1", "WATCHDOG=1"}) {
    EXPECT_TRUE(isSoonTold(word)) << word;
  }
  server.process().signal(SIGHUP);
  EXPECT_TRUE(isSoonTold("RELOADING=1\nMONOTONIC_USEC=") && isSoonTold("READY=1"));
  server.process().signal(SIGTERM);
  EXPECT_TRUE(isSoonTold("STOPPING=1"));
  EXPECT_EQ(server.process().wait(), 0);
  EXPECT_THAT(server.process().errors(), HasSubstr("\n<6>listening for OSC"));
}

TEST(Log, OneThatNobodyReadsHoldsNothingUp) {
  const Folder folder;
  const std::string pipe = folder / "log";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const io::Descriptor reader(open(pipe.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  fcntl(reader.get(), F_SETPIPE_SZ, 4'096);
  const std::string port = LiveServer().port();
  const Process server({"sh", "-c", R"(exec "$@" 2>"$0")", pipe, kPolebank, "serve", "--audio",
                        "none", "--midi", "none", "--port", port});
  ASSERT_TRUE(eventually([&] { return run({kPolectl, "--server", port, "status"}).status == 0; }));
  clients::Client client(port);
  for (int i = 0; i < 90; ++i) client.send({fmt::format("/x{:090}", i), {}});
  EXPECT_EQ(client.sync().size(), 90U);
}

TEST(Overload, ShedsTheQuietestVoicesAndKeepsTime) {
  std::string score = exampleVoice(8'192, 1e-4) + gateProbe(1) + "/note /dc 60 0.5\n";
  for (int i = 0; i < 8; ++i) score += fmt::format("/new /lead/more{} saw quality best\n", i);
  for (int i = 0; i < 4'000; ++i) score += fmt::format("/note /lead {} 1\n", 40 + i * 0.01);
  const Folder folder;
  LiveServer server({"--audio", "none", "--block", "128", folder.write("a.pole", score)});
  ASSERT_TRUE(eventually(
      [&] {
        try {
          return server.stat("shed") > 0 && server.stat("load") < 0.9;
        } catch (const clients::NoServer&) {
          return false;  // a slow build takes its time over the first blocks
        }
      },
      100));
  EXPECT_THAT(server.process().errors(), HasSubstr("overloaded"));
  const Samples heard = server.quit().left();
  EXPECT_NEAR(heard[heard.size() - 2'000], 0.5, 0.1);
}

}  // namespace
}  // namespace polebank::test
