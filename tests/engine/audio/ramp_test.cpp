#include <algorithm>
#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Ramps);

double progress(int frame, int start, int length) {
  return std::clamp(static_cast<double>(frame - start) / length, 0.0, 1.0);
}

TEST_P(Ramps, ASetLandsOnTheNearestFrame) {
  for (const auto& [seconds, frame] :
       {std::pair{0.01001, 480}, {0.010011, 481}, {0.0133333, 640}}) {
    const Samples out = probe("control", 1'000, format(), fmt::format("@{} /main/x 0.25", seconds));
    EXPECT_EQ(largestError(out, [at = frame](int n) { return n < at ? 0 : 0.25; }), 0) << seconds;
  }
}

TEST_P(Ramps, FollowTheirFormulas) {
  const auto play = [](const char* curve) {
    return probe("control value 0.1", 6'000, format(),
                 fmt::format("@0.0101 /main/x 0.9 0.1 {}", curve));
  };
  const auto x = [](int n) { return progress(n, 485, 4'800); };
  EXPECT_LT(largestError(play("lin"), [&](int n) { return 0.1 + 0.8 * x(n); }), 2e-6);
  EXPECT_LT(largestError(play("exp"), [&](int n) { return 0.1 * std::pow(9, x(n)); }), 2e-6);
  EXPECT_LT(
      largestError(play("smooth"), [&](int n) { return 0.1 + 0.8 * x(n) * x(n) * (3 - 2 * x(n)); }),
      2e-6);
  EXPECT_EQ(play("exp")[485 + 4'800], 0.9F);
}

TEST(LongRamps, AreAsExactAfterAMinute) {
  const Take take = render(R"(
    /main/out/left -1
    /main/out/left 1 60
    /main/out/right 0.001
    /main/out/right 1 60 exp)",
                           61 * kRate);
  const auto x = [](int n) { return progress(n, 0, 60 * kRate); };
  EXPECT_LT(largestError(take.left(), [&](int n) { return 2 * x(n) - 1; }), 2e-6);
  EXPECT_LT(largestError(take.right(), [&](int n) { return 0.001 * std::pow(1000, x(n)); }), 2e-6);
}

TEST_P(Ramps, ANewOneStartsFromWhereTheLastStands) {
  const Samples out = probe("control", 1'000, format(), "/main/x 1 0.01\n@0.0025 /main/x -1 0.01");
  const auto expected = [](int n) {
    return n < 120 ? n / 480.0 : 0.25 - 1.25 * progress(n, 120, 480);
  };
  EXPECT_LT(largestError(out, expected), 2e-6);
}

TEST_P(Ramps, EveryFrameOfASliceCanHaveItsOwnValue) {
  std::string sets;
  for (int n = 0; n < 200; ++n) sets += fmt::format("@{} /main/x {}\n", n / 48'000.0, n % 7);
  EXPECT_EQ(largestError(probe("control", 200, format(), sets), [](int n) { return n % 7; }), 0);
}

TEST_P(Ramps, MessagesWithOneTimeKeepTheirOrder) {
  const Samples out =
      probe("control", 100, format(), "@0.001 /main/x 3\n@0.001 /main/x 1\n@0.001 /main/x 2");
  EXPECT_EQ(out[48], 2);
}

TEST_P(Ramps, ADepthRampsInChangesAndFadesOut) {
  const Take take = render(R"(
    /new /main/one control value 1
    @0.01 /connect /main/one /main/out/left 0.8 0.01
    @0.03 /connect /main/one /main/out/left 0.4 0.01
    @0.05 /disconnect /main/one /main/out/left 0.01)",
                           12'000, format());
  const auto expected = [](int n) {
    return 0.8 * progress(n, 480, 480) - 0.4 * progress(n, 1'440, 480) -
           0.4 * progress(n, 2'400, 480);
  };
  EXPECT_LT(largestError(take.left(), expected), 2e-6);
}

TEST(Orders, MoreThanTheQueueHoldsAllArriveOnTime) {
  std::string sets;
  for (std::size_t i = 0; i <= 3 * Link::kMostOrders; ++i) {
    sets += fmt::format("@0.001 /main/x {}\n", i);
  }
  const Samples out = probe("control", 100, {}, sets);
  EXPECT_EQ(out[47], 0);
  EXPECT_EQ(out[48], 3 * Link::kMostOrders);
}

}  // namespace
}  // namespace polebank::test
