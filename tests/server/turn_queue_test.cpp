#include "server/live/turn_queue.h"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <filesystem>
#include <future>
#include <string>
#include <tuple>
#include <vector>

#include "io/local_disk.h"
#include "protocol/pole/line.h"
#include "tests/support/process.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using Step = protocol::Host::Step;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class Turns : public testing::Test {
 protected:
  Turns() { spdlog::set_level(spdlog::level::off); }

  void add(const Step& step, const protocol::Peer& sender = SimulatedServer::kClient) {
    queue.add({"/d_load", {}}, sender, step);
  }
  Step note(const std::string& word) {
    return [=, this] { heard.push_back(word); };
  }
  Step reading(const std::string& path) {
    return [=, this] {
      queue.offload([=, this](const protocol::Disk& disk) { return note(disk.read(path)); }, {},
                    "");
    };
  }
  void finish() {
    EXPECT_TRUE(eventually([&] {
      queue.poll([] { return false; });
      return !queue.isBusy();
    }));
  }

  Folder folder;
  std::vector<std::string> heard;
  Engine engine{{}};
  server::ThrottledLog log;
  server::Responder responder{[this](const protocol::Peer&, const protocol::Message& message) {
                                heard.push_back(protocol::formatMessage(message));
                              },
                              engine.controller(), log};
  server::TurnQueue queue{responder, [] {}};
};

TEST_F(Turns, ACommandIsDoneAtOnceWhenNoneWaits) {
  add(note("a"));
  EXPECT_THAT(heard, ElementsAre("a"));
  EXPECT_FALSE(queue.isBusy());
}

TEST_F(Turns, ASlowDiskHoldsUpLaterCommandsButNotTheControlThread) {
  std::promise<void> disk;
  add([&] {
    const auto work = [&](const protocol::Disk&) {
      disk.get_future().wait();
      return note("slow");
    };
    queue.offload(work, {}, "");
  });
  add(note("quick"));
  queue.poll([] { return false; });
  EXPECT_THAT(heard, IsEmpty());
  disk.set_value();
  finish();
  EXPECT_THAT(heard, ElementsAre("slow", "quick"));
}

TEST_F(Turns, CompletionsGoAheadOfThoseThatWaitAndKeepTheirOwnOrder) {
  Step resume;
  add([&] {
    resume = queue.holdFor([&] {
      add(reading(folder.write("file", "first")));
      add(note("second"));
      add(note("third"));
    });
  });
  add(note("last"));
  resume();
  finish();
  EXPECT_THAT(heard, ElementsAre("first", "second", "third", "last"));
}

TEST_F(Turns, AFailureIsAnsweredInItsPlaceAndTheRestGoOn) {
  protocol::Peer stranger = SimulatedServer::kClient;
  stranger.host.bytes.front() = 0xfd;
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  add(reading(folder / "missing"));
  add(reading(folder / "pipe"));
  add(reading(folder.write("file", "text")), stranger);
  add(reading(folder / "file"));
  finish();
  EXPECT_THAT(heard, ElementsAre(HasSubstr("/fail /d_load \"cannot open"),
                                 HasSubstr("not a plain file"), HasSubstr("own machine"), "text"));
}

TEST_F(Turns, WhatWaitsHasALimit) {
  add([&] { std::ignore = queue.holdFor([] {}); });
  const protocol::Message large{"/d_recv", {std::string(server::TurnQueue::kMaxBytes / 2, 'x')}};
  queue.add(large, {}, [] {});
  EXPECT_THAT([&] { queue.add(large, {}, [] {}); }, ThrowsMessage<Refusal>(HasSubstr("64 MiB")));
}

TEST(LocalDisk, FindsPlainFilesByWildcardAndByFolder) {
  const Folder folder;
  std::filesystem::create_directories(folder / "deep.def");
  for (const char* name : {"b.def", "a.def", "[c].def", "d.txt", "deep.def/e.def"}) {
    folder.write(name, "");
  }
  std::filesystem::create_symlink("nowhere", folder / "broken.def");
  const io::LocalDisk disk;
  EXPECT_THAT(disk.match(folder / "?.def"), ElementsAre(folder / "a.def", folder / "b.def"));
  EXPECT_THAT(disk.match(folder / "[c].def"), ElementsAre(folder / "[c].def"));
  EXPECT_THAT(disk.match(folder / "*.wav"), IsEmpty());
  EXPECT_THAT(disk.filesUnder(folder / "", ".def"),
              ElementsAre(folder / "[c].def", folder / "a.def", folder / "b.def",
                          folder / "deep.def/e.def"));
  EXPECT_THROW(std::ignore = disk.filesUnder(folder / "missing", ""), Refusal);
}

TEST(LocalDisk, NoNameLeadsOutOfItsRoot) {
  const Folder folder;
  std::filesystem::create_directories(folder / "root");
  folder.write("root/in", "inside");
  std::filesystem::create_symlink(folder.write("out", "outside"), folder / "root/link");
  const io::LocalDisk disk({}, folder / "root");
  EXPECT_EQ(disk.read("in"), "inside");
  EXPECT_EQ(disk.read(folder / "root/in"), "inside");
  for (const std::string& name : {folder / "out", std::string("../out"), std::string("link")}) {
    EXPECT_THAT([&] { std::ignore = disk.read(name); },
                ThrowsMessage<Refusal>(HasSubstr("is outside")));
  }
}

}  // namespace
}  // namespace polebank::test
