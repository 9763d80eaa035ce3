#include <spdlog/spdlog.h>

#include <atomic>
#include <thread>

#include "tests/support/measure.h"
#include "tests/support/random_edits.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

// Two real threads, as fast as they go. ThreadSanitizer looks for races here, and AddressSanitizer
// for a part that is freed while the audio thread still plays it.
TEST(EditStorm, LeavesTheEngineWhole) {
  spdlog::set_level(spdlog::level::off);
  const Format format;
  Engine engine(format);
  server::AudioThread audio(engine, nullptr);
  const protocol::Score noScore;
  int synced = 0;
  server::Dispatcher dispatcher(engine, audio, {"none", "storm", format.rate, 48, 2}, noScore,
                                SimulatedServer::kStart,
                                {[&](const protocol::Peer&, const protocol::Message& reply) {
                                  synced += reply.address == "/synced" ? 1 : 0;
                                }});
  const auto now = [&] { return format.seconds(engine.nextFrame()); };

  std::atomic<bool> isAlwaysInRange = true;
  std::atomic<float> lastSample = 0;
  const std::jthread audioThread([&](const std::stop_token& stop) {
    for (Samples block(96); !stop.stop_requested(); std::this_thread::yield()) {
      audio.fill(block, now(), false);
      if (!(peak(block) <= 1)) isAlwaysInRange = false;
      lastSample = block.back();
    }
  });
  const auto round = [&](const std::string& packet) {
    const double time = now();
    dispatcher.beginRound(SimulatedServer::kStart.plus(time), time);
    dispatcher.receive(packet, SimulatedServer::kClient);
    dispatcher.endRound();
  };
  const auto waitFor = [&](protocol::Timetag time, const std::string& lines) {
    const int wanted = synced + 1;
    round(bundleOf(time, lines + "\n/sync"));
    while (synced < wanted) {
      round(bundleOf({}, ""));
      std::this_thread::yield();
    }
  };

  RandomEdits edits(1);
  for (int i = 1; i <= 20'000; ++i) {
    round(bundleOf(
        i % 3 == 0 ? SimulatedServer::kStart.plus(now() + i % 7 * 0.01) : protocol::Timetag{},
        edits.next()));
    if (i % 100 == 0) waitFor({}, "");
  }
  waitFor(SimulatedServer::kStart.plus(now() + 2), "/clear\n/main/out/right 0.5");
  waitFor({}, "");
  waitFor({}, "");

  EXPECT_TRUE(isAlwaysInRange);
  EXPECT_EQ(lastSample, 0.5);
  EXPECT_EQ(engine.controller().patch().nodes().size(), 2U);
}

}  // namespace
}  // namespace polebank::test
