#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

TEST(SineUgens, AreScsynthsForAWholeSecond) {
  expectSameAsScsynth({.texts = {"SinOsc.ar(440, 0)", "SinOsc.ar(9876.5, 1)", "SinOsc.ar(-3, -7)",
                                 "SinOsc.ar(30000, 0)", "SinOsc.kr(7, 2)", "SinOsc.kr(1000, 0)"},
                       .seconds = 1},
                      1e-5);
}

TEST(SineUgens, FollowTheirInputsAsScsynthsDo) {
  expectSameAsScsynth(
      {.texts = {R"(SinOsc.ar(\x.kr(1) * 300, 0))", R"(SinOsc.ar(300, \x.kr(1)))",
                 R"(SinOsc.kr(30, \x.kr(1)))", R"(SinOsc.kr(\x.kr(1) * 30, 0))",
                 "SinOsc.ar(SinOsc.ar(70, 0) * 900, 0)", "SinOsc.ar(200, SinOsc.ar(300, 0) * 20)",
                 R"(SinOsc.ar(SinOsc.ar(70, 0) * 900, \x.kr(1)))",
                 "SinOsc.ar(SinOsc.ar(70, 0) * 900, SinOsc.ar(300, 0))", "SinOscFB.ar(300, 0.9)",
                 R"(SinOscFB.ar(\x.kr(1) * 100, \x.kr(1) * 0.3))", "SinOscFB.kr(30, 0.5)",
                 R"(FSinOsc.kr(20, \x.kr(1)))"},
       .changes = {{0.02, "x", 3}, {0.05, "x", -2}}},
      2e-4);
}

TEST(SineUgens, DropWhatIsOutOfScsynthsReach) {
  expectSameAsScsynth(
      {.texts = {"SinOsc.ar(100, 30)", "SinOsc.kr(100, 30)", "SinOsc.kr(4000, 1)",
                 R"(SinOsc.ar(100, \x.kr(1)))", R"(SinOsc.ar(100, \x.kr(30)))",
                 R"(SinOsc.ar(DC.ar(100), \x.kr(1)))", "SinOsc.ar(100, LFTri.ar(31, 0) * 100)"},
       .changes = {{0.02, "x", 40}}});
}

// scsynth's is a recurrence, and a little out of tune.
TEST(SineUgens, IncludeTheFastOne) {
  expectSameAsScsynth({{"FSinOsc.ar(440, 1)", "FSinOsc.ar(5000, 0)"}}, 2e-3);
}

// Formant's periods are whole frames here, since scsynth rounds them.
TEST(SineUgens, InSumsAreScsynths) {
  expectSameAsScsynth(
      {.texts = {R"(Klang.ar(2, 100, 300, 0.5, 1, \x.kr(2) * 400, 0.3, 0, 2000, 0.1, -2))",
                 "Blip.ar(440, 7.7)", "Blip.ar(5000, 200)", "Blip.ar(300, 0)", "Blip.ar(-300, 5)",
                 "Blip.ar(0, 5)", "Blip.kr(33, 4)", R"(Blip.ar(500, \x.kr(2)))",
                 R"(Blip.ar(\x.kr(2) * 1000, 10))", "Formant.ar(125.0002, 1070, 500)",
                 "Formant.ar(400.0002, 1760, 100)",
                 R"(Formant.ar(\x.kr(2) > 2.5 * 125 + 125.0002, \x.kr(2) * 500, 600))"},
       .changes = {{0.02, "x", 8}, {0.05, "x", 3}}},
      3e-3);
}

TEST(VibratoUgen, IsScsynthsWhenNothingVaries) {
  Trial trial{.texts = {}, .seconds = 0.2, .changes = {{0.03, "x", 3}}};
  for (const char* rate : {"ar", "kr"}) {
    for (const char* inputs :
         {"33, 0.5, 0, 0, 0, 0, 0, 0", "33, 0.5, 0.02101, 0.04101, 0, 0, 0.3, 0",
          R"(\x.kr(1) * 23, \x.kr(1) * 0.2, 0, 0, 0, 0, 0, 0)",
          "33, 0.5, 0.01101, 0.02101, 0, 0, 0, Impulse.kr(11, 0.5)",
          "33, 0.5, 0, 0, 0, 0, 0, Impulse.kr(11, 0)"}) {
      trial.texts.push_back(fmt::format("Vibrato.{0}(DC.{0}(100), {1})", rate, inputs));
    }
  }
  expectSameAsScsynth(trial);
}

TEST(GaussUgen, LoopsOrEndsAsScsynthsDoes) {
  expectSameAsScsynth(
      {.texts = {"LFGauss.ar(0.0131, 0.3, 0, 1, 0)", "LFGauss.ar(0.0131, 0.5, 0.5, 1, 0)",
                 "LFGauss.kr(0.031, 0.5, -0.5, 1, 0)", "LFGauss.ar(0.031, 2, 0, 0, 0)",
                 "LFGauss.ar(0.031, 2, 0, 0, 2)", "LFGauss.kr(0.031, 2, 0.3, 0, 2)",
                 R"(LFGauss.ar(\x.kr(1) * 0.0131, \x.kr(1) * 0.2, \x.kr(1) * 0.1, 1, 0))"},
       .changes = {{0.03, "x", 3}}});
}

TEST(NaiveWaves, HaveScsynthsShapesAndPhases) {
  Trial trial{.texts = {}, .changes = {{0.02, "x", 3}, {0.05, "x", 0.4F}}};
  for (const char* name : {"LFSaw", "LFTri", "LFPar", "LFCub"}) {
    for (const char* call :
         {"ar(441, 0)", "ar(750, 0.5)", "kr(33, 1)", "kr(75, 0)", R"(ar(\x.kr(1) * 333, 0.3))",
          R"(kr(\x.kr(1) * 33, 0.3))", "ar(LFTri.ar(70, 0) * 200 + 301, 0)"}) {
      trial.texts.push_back(fmt::format("{}.{}", name, call));
    }
  }
  trial.texts.emplace_back("LFSaw.ar(-333, 1)");
  expectSameAsScsynth(trial, 1e-5);
}

TEST(NaiveWaves, TakeANewWidthWhenScsynthsDo) {
  Trial trial{.texts = {}, .changes = {{0.02, "x", 0.8F}, {0.05, "x", 0.1F}}};
  for (const char* name : {"LFPulse", "VarSaw"}) {
    for (const char* call :
         {"ar(100, 0, 0.5)", "ar(441, 0.3, 0)", "ar(441, 0, 1)", "kr(75, 0, 0.5)", "kr(33, 1, 0.7)",
          R"(ar(333, 0, \x.kr(0.3)))", R"(kr(\x.kr(0.3) * 100, 0, \x.kr(0.3)))",
          "ar(LFTri.ar(70, 0) * 200 + 301, 0, LFTri.ar(37, 0) * 0.4 + 0.5)"}) {
      trial.texts.push_back(fmt::format("{}.{}", name, call));
    }
  }
  expectSameAsScsynth(trial, 2e-4);
}

TEST(NaiveWaves, RunBackwardsAtANegativeFrequency) {
  const std::vector<Take> takes =
      Trial{{"LFTri.ar(-441, 0) + LFTri.ar(441, 0)", "LFCub.ar(-441, 0) + LFCub.ar(441, 0)",
             "LFPar.ar(-441, 0) - LFPar.ar(441, 0)",
             "VarSaw.ar(-441, 0, 0.3) - VarSaw.ar(441, 0, 0.7)"}}
          .ours();
  for (const Take& take : takes) EXPECT_LT(peak(take.channels[0]), 1e-5);
}

TEST(ImpulseUgen, FiresOnScsynthsVeryFrames) {
  expectSameAsScsynth({.texts = {"Impulse.ar(0, 0)",
                                 "Impulse.kr(0, 0)",
                                 "Impulse.kr(0, 1)",
                                 "Impulse.ar(1, 0)",
                                 "Impulse.ar(100, 0)",
                                 "Impulse.ar(1000, 0)",
                                 "Impulse.ar(300, 0.25)",
                                 "Impulse.ar(-300, 0.25)",
                                 "Impulse.ar(-100, 0)",
                                 "Impulse.ar(300, -1.25)",
                                 "Impulse.ar(24000, 0)",
                                 "Impulse.ar(60000, 0)",
                                 "Impulse.kr(3, 0)",
                                 "Impulse.kr(5, 0)",
                                 "Impulse.kr(1000, 0)",

                                 R"(Impulse.kr(\x.kr(0) * 101, 0))",
                                 R"(Impulse.ar(101, \x.kr(0) * 0.5))",
                                 R"(Impulse.ar(101, \x.kr(0) * -2))",
                                 R"(Impulse.kr(11, \x.kr(0) * 1.3))",
                                 "Impulse.ar(LFTri.ar(7, 0) * 200 + 301, 0)"},
                       .seconds = 1.1,
                       .changes = {{0.0134, "x", 0.7F}}},
                      0);
}

TEST(ImpulseUgen, GlidesToANewFrequencyWithinAFrameOfScsynths) {
  const Trial trial{.texts = {R"(Impulse.ar(\x.kr(0), 0))"}, .changes = {{0.0134, "x", 701}}};
  const Samples ours = trial.ours()[0].left();
  const Samples theirs = trial.theirs()[0].left();
  for (int count = 0, own = 0, other = 0; count < 50; ++count) {
    own = firstAbove(ours, 0, own + 1);
    other = firstAbove(theirs, 0, other + 1);
    ASSERT_GT(other, 0);
    EXPECT_NEAR(own, other, 1);
  }
}

}  // namespace
}  // namespace polebank::test
