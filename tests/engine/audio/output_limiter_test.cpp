#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

std::string loudSine(double hertz) {
  return fmt::format("/new /main/s sine freq {}\n/connect /main/s /main/out/left 2.512\n", hertz);
}

TEST(OutputLimiter, TurnsASineThatIs8DecibelsTooLoudDownUndistorted) {
  for (const double hertz : {20.0, 61.3, 997.0, 9'001.0}) {
    const Samples out = render(loudSine(hertz), 48'000).left();
    const auto sine = [=](int n) {
      return std::sin(2 * std::numbers::pi * hertz * (n + 24'000) / kRate);
    };
    EXPECT_LE(peak(out), 1);
    EXPECT_LT(largestError(Sound(out).last(24'000), sine), 1e-3) << hertz;
  }
}

TEST(OutputLimiter, KeepsThePairsBalanceAndLeavesAllElseToTheBit) {
  const std::string patch = loudSine(997) + R"(
      /connect /main/s /main/out/right 0.628
      /new /i instrument
      /i/out/channel 2
      /connect /main/s /i/out/left 0.5
      /note /i 60 1
      @0.2 /main/s/amp 0.25)";
  const Take limited = render(patch, 96'000, {.channels = 4});
  const Take clipped = render(patch, 96'000, {.channels = 4, .overs = Overs::kClip});
  EXPECT_NEAR(peak(Sound(limited.right()).subspan(4'800, 4'800)), 0.25, 1e-3);
  EXPECT_EQ(limited.channels[2], clipped.channels[2]);
  EXPECT_EQ(largestDifference(Sound(limited.left()).last(9'600), Sound(clipped.left()).last(9'600)),
            0);
  EXPECT_EQ(render(patch, 96'000, {.channels = 4}, 37).channels, limited.channels);
}

}  // namespace
}  // namespace polebank::test
