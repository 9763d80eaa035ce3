#include "server/audio/buffer_gauge.h"

#include <gtest/gtest.h>

namespace polebank::test {
namespace {

using server::BufferGauge;

/// A device with blocks of 5 ms and a buffer of four, on a simulated clock.
struct GaugedDevice {
  static constexpr double kBlockSeconds = 0.005;

  explicit GaugedDevice(BufferGauge::Reader reader) : gauge(kBlockSeconds, 4, reader) {}

  void ask(double blocksLater) {
    time += blocksLater * kBlockSeconds;
    xruns += static_cast<int>(gauge.noteBlock(time));
  }

  /// `slowness` is how much longer than it should a block takes.
  void play(double seconds, int burst = 1, double slowness = 1) {
    for (int i = 0; i < static_cast<int>(seconds / kBlockSeconds); ++i) {
      ask(i % burst == 0 ? burst * slowness : 0);
    }
  }

  /// The blocks that were missed are asked for at once.
  void stall(int blocks) {
    ask(blocks);
    for (int i = 1; i < blocks; ++i) ask(0);
  }

  BufferGauge gauge;
  double time = 1'000;
  int xruns = 0;
};

TEST(BufferGauge, CountsEachStallThatOutlastsTheBufferOnce) {
  GaugedDevice card(BufferGauge::Reader::kCard);
  for (const int blocks : {3, 20, 2, 5, 3}) {
    card.play(1);
    card.stall(blocks);
  }
  EXPECT_EQ(card.xruns, 2);
  EXPECT_EQ(card.gauge.burst(), 1);
}

TEST(BufferGauge, TakesNeitherASlowStartNorASlowCrystalForAnXrunButSeesOverload) {
  GaugedDevice card(BufferGauge::Reader::kCard);
  card.stall(4);
  card.ask(300);
  card.play(600, 1, 1.001);
  EXPECT_EQ(card.xruns, 0);
  card.play(1, 1, 1.2);
  EXPECT_GT(card.xruns, 5);
}

TEST(BufferGauge, LearnsAServersBurstAndIsSlowToLowerItAgain) {
  GaugedDevice server(BufferGauge::Reader::kServer);
  EXPECT_EQ(server.gauge.burst(), 4);
  server.play(0.5);
  server.stall(3);
  server.play(1);
  EXPECT_EQ(server.gauge.burst(), 1);
  EXPECT_EQ(server.gauge.capacity(), 5);
  server.play(2, 4);
  EXPECT_EQ(server.gauge.burst(), 4);
  server.play(10);
  EXPECT_EQ(server.gauge.burst(), 4);
  server.play(25);
  EXPECT_EQ(server.gauge.burst(), 1);
  EXPECT_EQ(server.xruns, 0);
}

}  // namespace
}  // namespace polebank::test
