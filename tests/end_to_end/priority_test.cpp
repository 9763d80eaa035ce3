#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <sched.h>

#include <csignal>
#include <set>

#include "server/system/real_time.h"
#include "tests/end_to_end/live_server.h"

namespace polebank::test {
namespace {

using server::priorityOf;

/// Those above 0, from the lowest up.
std::multiset<int> prioritiesIn(pid_t process) {
  std::multiset<int> priorities;
  for (const auto& task :
       std::filesystem::directory_iterator(fmt::format("/proc/{}/task", process))) {
    priorities.insert(priorityOf(std::stoi(task.path().filename())));
  }
  priorities.erase(0);
  return priorities;
}

TEST(Priority, OneLineSaysHowToAllowIt) {
  LiveServer server({"--audio", "none"}, {}, "0",
                    {"prlimit", "--rtprio=0", "--memlock=65536", "unshare", "-U"});
  server.playFor(3);
  EXPECT_THAT(server.process().errors(),
              testing::AllOf(testing::ContainsRegex("without real-time priority[^\n]*rtprio 95"),
                             testing::HasSubstr("memlock")));
  EXPECT_THAT(prioritiesIn(server.process().id()), testing::IsEmpty());
  EXPECT_EQ(server.polectl({"send", "/new", "/pad", "instrument", "preset", "pad"}).status, 0);
}

TEST(Priority, TheControlThreadIsBelowTheAudioAndGivesWayWhileItIsBusy) {
  if (run({"chrt", "--fifo", "70", "true"}).status != 0) GTEST_SKIP() << "it is not allowed here";
  LiveServer server;
  const pid_t control = server.process().id();
  ASSERT_TRUE(eventually([&] { return priorityOf(control) > 0; }));
  EXPECT_THAT(prioritiesIn(control), testing::ElementsAre(1, 70));
  EXPECT_NE(sched_getscheduler(control) & SCHED_RESET_ON_FORK, 0);

  const Folder folder;
  std::string flood;
  for (int i = 0; i < 4'000; ++i) flood += fmt::format("/new /main/n{} control\n", i);
  for (int i = 0; i < 500; ++i) flood += "/main/*x*/value 0\n";
  const Process sender(
      {"sh", "-c",
       fmt::format("exec {} <{}", fmt::join(server.polectl() + Words{"shell"}, " "),
                   folder.write("flood", flood))});
  EXPECT_TRUE(eventually([&] { return priorityOf(control) == 0; }));
  sender.signal(SIGKILL);
  EXPECT_TRUE(eventually([&] { return priorityOf(control) > 0; }));
  EXPECT_THAT(server.process().errors(), testing::Not(testing::HasSubstr("without real-time")));
}

}  // namespace
}  // namespace polebank::test
