#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Delay);

constexpr const char* kOneFrameOfInput = "/main/x/in 1\n@0.00002083 /main/x/in 0\n";

TEST_P(Delay, EchoesOnTheFrameAndFadesByItsFeedback) {
  const Samples out =
      probe("delay time 0.0078125 feedback -0.5", 2'000, format(), kOneFrameOfInput);
  const auto expected = [](int n) {
    return n > 0 && n % 375 == 0 ? -2 * std::pow(-0.5, n / 375.0) : 0;
  };
  EXPECT_LT(largestError(out, expected), 1e-7);
}

TEST_P(Delay, InterpolatesBetweenFrames) {
  const Samples out = probe("delay time 0.00123", 2'000, format(),
                            "/new /main/s sine freq 750\n/connect /main/s /main/x");
  const auto expected = [](int n) {
    return std::sin(2 * std::numbers::pi * (n + 100 - 59.04) / 64);
  };
  EXPECT_LT(largestError(Sound(out).subspan(100), expected), 5e-6);
}

TEST_P(Delay, FollowsAMovingTimeRoundAndRoundItsLine) {
  const Samples out = probe("delay time 0.0005 max 0.001", 2'000, format(), R"(
    /new /main/s sine freq 750
    /new /main/sweep sine freq 93.75
    /connect /main/s /main/x
    /connect /main/sweep /main/x/time 0.00045)");
  const auto expected = [](int n) {
    constexpr double kTurn = 2 * std::numbers::pi;
    const double age = 24 + 21.6 * std::sin(kTurn * (n + 100) / 512);
    return std::sin(kTurn * (n + 100 - age) / 64);
  };
  EXPECT_LT(largestError(Sound(out).subspan(100), expected), 5e-6);
}

TEST_P(Delay, LinesOfDifferentLengthsEachKeepToTheirOwn) {
  const Samples out = probe("vca", 600, format(), R"(
    /new /main/short delay max 0.001 in 1
    /new /main/long delay max 0.01 in 2
    /connect /main/short /main/x
    /connect /main/long /main/x
    /main/{short,long}/time 1)");
  const auto expected = [](int n) { return (n >= 48 ? 1 : 0) + (n >= 480 ? 2 : 0); };
  EXPECT_EQ(largestError(out, expected), 0);
}

TEST_P(Delay, HoldsItsTimeWithinTheLine) {
  const auto arrival = [](const char* time) {
    const auto more = fmt::format("/main/x/time {}\n{}", time, kOneFrameOfInput);
    return firstAbove(probe("delay max 0.01", 2'000, format(), more), 0.5);
  };
  EXPECT_EQ(arrival("-5"), 1);
  EXPECT_EQ(arrival("1e9"), 480);
}

TEST_P(Delay, ADampedStringStaysInTune) {
  for (const double pitch : {-12, 0, 7}) {
    const auto node =
        fmt::format("delay time {} pitch {} feedback 1 damping 0.5", 1 / 440.0, pitch);
    const Spectrum spectrum(probe(node, Spectrum::kFrames, format(), kOneFrameOfInput), kRate);
    EXPECT_NEAR(cents(spectrum.strongestHertz(), 440), 100 * pitch, 0.5);
  }
}

TEST_P(Delay, ANewNoteDoesNotHearTheLastOnesLine) {
  const Take take = render(R"(
    /new /d instrument voices 1
    /new /d/line delay time 0.1 max 0.1
    /connect /d/note/velocity /d/line
    /connect /d/line /d/out/left
    /note /d 60 0.9 0.2
    @0.5 /note /d 60 0.3)",
                           kRate, format());
  EXPECT_EQ(firstAbove(take.left(), 0, 12'000), 28'800);
  EXPECT_NEAR(peak(Sound(take.left()).subspan(12'000)), 0.3, 1e-6);
}

}  // namespace
}  // namespace polebank::test
