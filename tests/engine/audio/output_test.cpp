#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Out);

Format clipping(Format format) {
  format.overs = Overs::kClip;
  return format;
}

TEST_P(Out, PansAtEqualPower) {
  const Take take =
      render("/main/out/in 0.5\n/main/out/pan -1.5\n/main/out/pan 1.5 0.0625", 3'000, format());
  const auto angle = [](int n) {
    return (std::clamp(n / 1000.0 - 1.5, -1.0, 1.0) + 1) * std::numbers::pi / 4;
  };
  EXPECT_LT(largestError(take.left(), [&](int n) { return 0.5 * std::cos(angle(n)); }), 2e-7);
  EXPECT_LT(largestError(take.right(), [&](int n) { return 0.5 * std::sin(angle(n)); }), 2e-7);
}

TEST_P(Out, IsUntouchedBelowFullScaleAndNeverPassesIt) {
  Studio studio(clipping(format()));
  studio.send(
      "/main/out/left -4\n/main/out/left 4 0.0853333\n/main/out/right 1e9\n/main/out/gain 1");
  const Take take = studio.play(4'096);
  EXPECT_EQ(largestError(take.left(), [](int n) { return std::clamp(n / 512.0 - 4, -1.0, 1.0); }),
            0);
  EXPECT_EQ(peak(take.right()), 1);
  EXPECT_EQ(studio.engine().meters().clipped, 4'096U + 3'071);
}

TEST_P(Out, EachVoiceChoosesItsChannel) {
  Format six = format();
  six.channels = 6;
  const Take take = render(gateProbe(8) + R"(
    /connect /dc/note/key /dc/out/channel
    /connect /dc/amp /dc/out/right -1
    /note /dc 0 0.125
    /note /dc 2 0.25
    /note /dc 5 0.5
    /note /dc 9 1
    @0.001 /dc/out/channel 1)",
                           100, six);
  const auto frame = [&](int n) {
    Samples all;
    for (const Samples& channel : take.channels) all.push_back(channel[n]);
    return all;
  };
  EXPECT_EQ(frame(47), (Samples{0.125, -0.125, 0.25, -0.25, 0, 0.5}));
  EXPECT_EQ(frame(48), (Samples{0, 0.125, -0.125, 0.25, -0.25, 0}));
}

TEST_P(Out, AMonoDeviceHearsBothSides) {
  Format mono = format();
  mono.channels = 1;
  EXPECT_NEAR(render("/main/out/in 0.5", 10, mono).left()[5], 0.5, 1e-6);
}

constexpr const char* kRunaway = R"(
  /new /bad instrument
  /new /bad/loop vca in 1 gain 0
  /connect /bad/loop /bad/loop
  /connect /bad/note/key /bad/loop/gain 0.5
  /connect /bad/loop /bad/out/right 0.125
)";

TEST_P(Out, ABrokenVoiceIsResetAndReportedWhileTheOthersPlayOn) {
  const std::string good = exampleVoice(4) + "/lead/out/pan -1\n/note /lead 60 1\n";
  Studio studio(clipping(format()));
  studio.send(good + kRunaway + "/note /bad 1 1\n/note /bad 200 1");
  const Take take = studio.playSeconds(3);

  EXPECT_EQ(largestDifference(take.left(), render(good, 144'000, format()).left()), 0);
  EXPECT_LE(peak(take.right()), 1);
  // Key 1 settles at 0.125, and key 200 gets through ever more rarely.
  EXPECT_GT(std::count(take.right().begin(), take.right().end(), 0.125F), 143'000);
  EXPECT_LT(studio.engine().meters().faults, 16U);
  EXPECT_THAT(studio.engine().controller().takeFaults(),
              testing::Contains(testing::StartsWith("key 200 of /bad went non-finite")));
}

TEST_P(Out, ABrokenVoiceDoesNotMakeTheLimiterSilenceTheOthers) {
  const std::string good = exampleVoice(4) + "/lead/out/pan -1\n/note /lead 60 1\n";
  const Samples alone = render(good, 48'000, format()).left();
  const Samples beside = render(good + kRunaway + "/note /bad 200 1", 48'000, format()).left();
  int touched = 0;
  for (std::size_t n = 0; n < alone.size(); ++n) touched += alone[n] == beside[n] ? 0 : 1;
  EXPECT_LT(touched, 48);  // only while it grows from full scale to a million, at each try
}

TEST_P(Out, ABrokenVoiceComesBackOnceItsCauseIsGone) {
  const Take take = render(R"(
    /new /main/loop vca in 1 gain 1000
    /new /main/filter svf
    /connect /main/loop /main/loop
    /connect /main/loop /main/filter
    /connect /main/filter /main/out/left 0.25
    @0.001 /main/loop/gain 0.5)",
                           4'800, format());
  EXPECT_NEAR(take.left().back(), 0.25, 1e-4);
}

TEST_P(Out, DenormalsAreFlushedAndTheCallersModeIsKept) {
  const Samples out = render(R"(
    /new /main/decay vca in 1 gain 0.9
    /connect /main/decay /main/decay
    /connect /main/decay /main/out/left 0.1
    @0.001 /main/decay/in 0)",
                             2'000, format())
                          .left();
  EXPECT_GT(out[700], 0);
  EXPECT_EQ(out.back(), 0);  // left alone, it would stick at a few denormal steps for ever
  for (const float sample : out) ASSERT_NE(std::fpclassify(sample), FP_SUBNORMAL);
  const volatile float tiny = 1e-38F;
  EXPECT_GT(tiny / 16, 0);
}

}  // namespace
}  // namespace polebank::test
