#include <cmath>

#include "engine/refusal.h"
#include "tests/support/measure.h"
#include "tests/support/random_edits.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Graph);

TEST_P(Graph, AnInputIsItsValuePlusEachSourceTimesItsDepth) {
  const Samples out = probe("vca in 2 gain 3", 10, format(), R"(
    /new /main/a control value 5
    /new /main/b control value 7
    /connect /main/a /main/x 0.5
    /connect /main/b /main/x -2
    /connect /main/b /main/x/gain)");
  EXPECT_EQ(out[0], (2 + 2.5 - 14) * (3 + 7));
}

TEST_P(Graph, NodesRunInTheOrderOfTheSignalWithNoDelay) {
  std::string chain = "/new /main/n0 control\n@0.001 /main/n0 0.5\n";
  for (int i = 300; i > 0; --i) chain += fmt::format("/new /main/n{} vca\n", i);
  for (int i = 300; i > 0; --i) chain += fmt::format("/connect /main/n{} /main/n{}\n", i - 1, i);
  EXPECT_EQ(firstAbove(probe("vca", 100, format(), chain + "/connect /main/n300 /main/x"), 0), 48);
}

TEST_P(Graph, EditsLandOnTheirFrames) {
  const Take take = render(R"(
    @0.0011 /new /main/a control value 0.5
    @0.0011 /connect /main/a /main/out/left
    @0.0021 /disconnect /main/a /main/out/left
    @0.0031 /connect /main/a /main/out/left
    @0.0041 /free /main/a
    @0.0051 /main/out/left 0.5
    @0.0061 /clear)",
                           400, format());
  const auto isOn = [](int n) { return n >= 53 && n < 293 && (n - 53) / 48 % 2 == 0; };
  EXPECT_EQ(largestError(take.left(), [&](int n) { return isOn(n) ? 0.5 : 0; }), 0);
}

TEST_P(Graph, TheConnectionThatClosesACycleIsOneFrameLate) {
  const Take take = render(R"(
    /new /main/b vca gain 0.5
    /new /main/a vca in 0.25
    /connect /main/a /main/b
    /connect /main/b /main/a
    /connect /main/a /main/out/left
    /connect /main/b /main/out/right)",
                           200, format());
  const auto a = [](int n) { return 0.5 - 0.25 * std::pow(0.5, n); };
  EXPECT_LT(largestError(take.left(), a), 1e-7);
  EXPECT_LT(largestError(take.right(), [&](int n) { return a(n) / 2; }), 1e-7);
}

TEST_P(Graph, ACycleClosedWhileItSoundsTakesUpTheLastFrame) {
  const Samples out = probe("vca in 1", 60, format(), "@0.001 /connect /main/x /main/x");
  EXPECT_EQ(largestError(out, [](int n) { return std::max(1, n - 46); }), 0);
}

TEST_P(Graph, AConnectionIsOnTimeAgainOnceItsCycleIsCut) {
  const Samples out = probe("vca", 100, format(), R"(
    /new /main/a vca
    /connect /main/x /main/a 0
    /connect /main/a /main/x
    @0.0005 /disconnect /main/x /main/a
    @0.001 /main/a/in 1)");
  EXPECT_EQ(firstAbove(out, 0), 48);
}

TEST_P(Graph, EachVoiceHasItsOwnCycle) {
  const Take take = render(R"(
    /new /i instrument
    /new /i/sum vca
    /connect /i/note/velocity /i/sum
    /connect /i/sum /i/sum
    /connect /i/sum /i/out/left 0.001
    /note /i 60 0.5
    @0.001 /note /i 61 0.25)",
                           200, format());
  const auto expected = [](int n) { return 0.001 * (0.5 * (n + 1) + 0.25 * std::max(0, n - 47)); };
  EXPECT_LT(largestError(take.left(), expected), 1e-7);
}

TEST_P(Graph, MainReachesEveryVoiceAndTakesTheirSumWithNoDelay) {
  const Take take = render(gateProbe(32) + R"(
    /new /main/knob control
    /new /main/effect vca gain 0.5
    /connect /main/knob /dc/amp/gain
    /connect /dc/out/left /main/effect
    /connect /main/effect /main/out/right
    /dc/out/direct 0
    /note /dc 60 0.25
    /note /dc 61 0.125
    /main/knob 1 0.01)",
                           480, format());
  EXPECT_EQ(peak(take.left()), 0);
  EXPECT_LT(largestError(take.right(), [](int n) { return 0.5 * 0.375 * (1 + n / 480.0); }), 1e-7);
}

TEST_P(Graph, ACycleThroughTwoInstrumentsIsOneFrameLateToo) {
  const Take take = render(gateProbe(4) + R"(
    /new /main/back vca gain 0.25
    /connect /dc/amp /main/back
    /connect /main/back /dc/amp
    /note /dc 60 0.25
    /note /dc 61 0.125)",
                           200, format());
  EXPECT_LT(largestError(take.left(), [](int n) { return 0.75 - 0.375 * std::pow(0.5, n); }), 1e-7);
}

TEST_P(Graph, ASignalMayLeaveAnInstrumentAndComeBack) {
  const Take take = render(R"(
    /new /i instrument
    /new /i/scaled vca gain 0
    /new /main/total vca
    /connect /i/note/velocity /main/total
    /connect /main/total /i/scaled/gain
    /connect /i/note/key /i/scaled
    /connect /i/scaled /i/out/left 0.0625
    /note /i 1 0.5
    @0.001 /note /i 2 0.25)",
                           100, format());
  EXPECT_EQ(largestError(take.left(), [](int n) { return (n < 48 ? 0.5 : 0.75 * 3) / 16; }), 0);
}

TEST_P(Graph, EditsLeaveTheOtherNodesStateAlone) {
  const std::string playing =
      exampleVoice(8) + "/lead/out/pan -1\n/note /lead 48 1\n/note /lead 55 1\n";
  const Take edited = render(playing + R"(
    @0.011 /new /lead/extra pulse
    @0.023 /connect /lead/vcf /lead/extra/freq 100
    @0.034 /connect /lead/extra /lead/out/right 0.1
    @0.045 /new /other instrument preset pad
    @0.056 /connect /lead/extra /lead/vcf/q 0
    @0.067 /free /lead/extra
    @0.078 /free /other 0.01)",
                             12'000, format());
  EXPECT_GT(peak(edited.right()), 0.1);
  EXPECT_EQ(largestDifference(edited.left(), render(playing, 12'000, format()).left()), 0);
}

TEST_P(Graph, WhatIsFreedFadesOutAndItsNameIsFreeAtOnce) {
  Studio studio(format());
  studio.send(gateProbe(1) + R"(
    /note /dc 60 0.5
    /new /main/a control value 0.5
    /connect /main/a /main/out/right
    @0.01 /free /dc 0.01
    @0.01 /free /main/a 0.01
    @0.01 /new /dc instrument
    @0.01 /new /main/a sine)");
  const Take take = studio.playSeconds(0.2);
  const auto fade = [](int n) { return 0.5 * std::clamp((960 - n) / 480.0, 0.0, 1.0); };
  EXPECT_LT(largestError(take.left(), fade), 1e-7);
  EXPECT_LT(largestError(take.right(), fade), 1e-7);
  EXPECT_EQ(studio.engine().controller().patch().nodes().size(), 5U);
}

TEST_P(Graph, ReconnectingDuringAFadeKeepsTheConnection) {
  const Samples out = probe("vca", 12'000, format(), R"(
    /new /main/a control value 1
    /connect /main/a /main/x
    @0.01 /disconnect /main/a /main/x 0.02
    @0.02 /connect /main/a /main/x 1 0.01)");
  EXPECT_EQ(out[960], 0.5);
  EXPECT_EQ(out.back(), 1);
}

Take playRandomEdits(unsigned seed, const Format& format, int block) {
  Studio studio(format);
  RandomEdits edits(seed);
  for (int i = 0; i < 700; ++i) {
    try {
      studio.send(fmt::format("@{} {}", std::max(0, i - 200) * 11 / 48'000.0, edits.next()));
    } catch (const Refusal&) {
      continue;
    }
  }
  return studio.play(6'000, block);
}

// The limit that is promised is 1e-5, but these patches are chaotic: only the same bits will do.
TEST_P(Graph, NoPatchDependsOnTheBlockSize) {
  int sounding = 0;
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Take reference = playRandomEdits(seed, format(), 64);
    sounding += largestStep(reference.left()) > 0.01 ? 1 : 0;
    for (const int block : {1, 37, 1'024}) {
      const Take take = playRandomEdits(seed, format(), block);
      EXPECT_EQ(largestDifference(take.left(), reference.left()), 0) << seed << ", block " << block;
      EXPECT_EQ(largestDifference(take.right(), reference.right()), 0)
          << seed << ", block " << block;
    }
  }
  EXPECT_GE(sounding, 6);
}

TEST_P(Graph, SoundsTheSameAsOnTheBestTarget) {
  const std::string score =
      exampleVoice(8) +
      "/new /s instrument preset snare\n/note /s 1 1\n/note /lead 57 1\n/note /lead 69 1 0.1";
  EXPECT_LT(largestDifference(render(score, 24'000, format()).left(), render(score, 24'000).left()),
            1e-5);
}

}  // namespace
}  // namespace polebank::test
