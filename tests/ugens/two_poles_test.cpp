#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

/// With the signal `x`, the frequency `f`, a width `q` and a gain `db`.
std::vector<std::string> tunedFilters(std::string_view preamble) {
  return textsOf(preamble, {"LPF.ar(x, f)", "HPF.ar(x, f)", "RLPF.ar(x, f, q)", "RHPF.ar(x, f, q)",
                            "BPF.ar(x, f, q)", "BRF.ar(x, f, q)", "MidEQ.ar(x, f, q, db)",
                            "Resonz.ar(x, f, q)", "BLowPass.ar(x, f, q)", "BHiPass.ar(x, f, q)",
                            "BAllPass.ar(x, f, q)", "BBandPass.ar(x, f, q)",
                            "BBandStop.ar(x, f, q)", "BPeakEQ.ar(x, f, q, db)",
                            "BLowShelf.ar(x, f, q + 0.5, db)", "BHiShelf.ar(x, f, q + 0.5, db)"});
}

/// Tones on a step, and so something in every band.
std::string tones() {
  return R"(s = \s.ar(1); x = Ringz.ar(s, 130, 9) * 0.02 + (Ringz.ar(s, 4100, 9) * 0.3) + s;)";
}

TEST(TwoPoleUgens, FollowStepsOfEveryInputAsScsynthsDo) {
  expectSameAsScsynth(
      {.texts = tunedFilters(tones() + R"(f = \f.kr(700); q = \q.kr(0.6); db = \db.kr(9))"),
       .changes = {{0.02, "f", 2500},
                   {0.04, "q", 0.1},
                   {0.05, "s", -1},
                   {0.06, "db", -12},
                   {0.07, "f", 9000},
                   {0.08, "f", 19'000}}});
}

TEST(TwoPoleUgens, FollowTheSweepOfADrumAsScsynthsDo) {
  expectSameAsScsynth({.texts = tunedFilters(tones() + R"(f = \f.kr(9000, 0.02); q = 0.3; db = 6)"),
                       .changes = {{0.01, "f", 50}, {0.05, "f", 500}, {0.06, "f", 6000}},
                       .rate = 44'100});
}

TEST(TwoPoleUgens, AreAsPreciseAsScsynthsDoublesAtLowCutoffsAndHighQ) {
  for (const char* dials : {"f = 5; q = 1", "f = 30; q = 0.01"}) {
    expectSameAsScsynth(
        {.texts = tunedFilters(tones() + dials + "; db = 12"), .seconds = 1, .rate = 96'000}, 5e-4);
  }
}

TEST(TwoPoleUgens, MatchScsynthsAtControlRate) {
  expectSameAsScsynth(
      {.texts = textsOf(R"(x = \x.kr(0); f = \f.kr(20))",
                        {"LPF.kr(x, f)", "HPF.kr(x, f)", "RLPF.kr(x, f, 0.2)", "RHPF.kr(x, f, 0.2)",
                         "BPF.kr(x, f, 0.5)", "BRF.kr(x, f, 0.5)", "MidEQ.kr(x, f, 1, 6)",
                         "Resonz.kr(x, f, 0.2)", "Ringz.kr(x, f, 0.3)", "TwoPole.kr(x, f, 0.9)",
                         "TwoZero.kr(x, f, 0.9)", "Formlet.kr(x, f, 0.02, 0.3)",
                         "SOS.kr(x, f, 2, 3, 0.5, -0.3)", "LPF.kr(x + 1, f)"}),
       .seconds = 0.3,
       .changes = {{0.01, "x", 1}, {0.05, "f", 60}, {0.05, "x", -1}}});
}

TEST(TwoPoleUgens, ThatRingOrTakeCoefficientsMatchScsynths) {
  constexpr std::string_view kFiveModes =
      "Klank.ar(x, r, 10, 0.5, 200, 1, 1, 671, 0.5, 0.1, 953, 0.3, 2, 1723, -1, 0.5, 40000, 2, "
      "0.2)";
  expectSameAsScsynth(
      {.texts = textsOf(
           tones() + R"(f = \f.kr(700); r = \r.kr(0.9); a = K2A.ar(r))",
           {"Ringz.ar(x, f, r)", "Ringz.ar(x, f, 0)", "Ringz.ar(x, f + 30000, 0.1)",
            "Formlet.ar(x, f, r * 0.01, r)", "TwoPole.ar(x, f, r)", "TwoZero.ar(x, f, r + 0.5)",
            "SOS.ar(x, r, 0.5, -0.2, r * 2, -0.95)", "SOS.ar(x, a, a * 2, a.neg, a, a * -0.5)",
            "RLPF.ar(x, 30000, 0.2)", "RLPF.ar(x, f, 0)", "HPF.ar(x, 96100)",
            "LPF.ar(x, f + 48000)", "RLPF.ar(x, 20000, 2.6)", "LPF.ar(x, a * 900)",
            "Klank.ar(x, 1, 0, 1, 440, 1, 1)", kFiveModes}),
       .changes = {{0.02, "f", 2500}, {0.04, "r", 0.3}}},
      2e-4);
}

TEST(TwoPoleUgens, RingForAsLongAsTheyAreAsked) {
  const Take take = Trial{{"Ringz.ar(DC.ar(0.001), 50, 20)"}, 5}.ours()[0];
  const Sound sound = take.channels[0];
  const double fall = rms(sound.subspan(4 * kRate, kRate)) / rms(sound.first(kRate));
  EXPECT_NEAR(decibels(fall), -60.0 * 4 / 20, 0.01);
}

TEST(TwoPoleUgens, ApfPassesAllAndTurnsThePhaseAtItsFrequency) {
  const Take take = Trial{
      .texts = {R"(APF.ar(HPZ1.ar(\x.ar(0)), 6000, 0.95))"},
      .changes = {{0.002, "x",
                   2}}}.ours()[0];
  const Sound response = Sound(take.channels[0]).subspan(kSliceFrames);
  for (const double hertz : {50, 3000, 6000, 20'000}) {
    EXPECT_NEAR(std::abs(responseAt(response, hertz, kRate)), 1, 1e-4);
  }
  EXPECT_NEAR(responseAt(response, 6000, kRate).real(), -1, 0.01);
}

TEST(TwoPoleUgens, FollowEveryFrameIfAllTheInputsOfABFilterAreAtAudioRate) {
  const Trial trial{
      textsOf(tones() + R"(f = Ringz.ar(s, 300, 9) * 20 + 2000; q = K2A.ar(0.5);
                                        w = f * RadiansPerSample.ir; h = w.sin * q * 0.5 + 1;
                                        a = (1 - w.cos) / h)",
              {"BLowPass.ar(x, f, q)", "SOS.ar(x, a / 2, a, a / 2, w.cos * 2 / h, h - 2 / h)"})};
  const Samples cookbook = trial.theirs()[1].channels[0];
  EXPECT_LT(largestDifference(trial.ours()[0].channels[0], cookbook), 1e-3 * peak(cookbook));
}

TEST(TwoPoleUgens, TakeANegativeFrequencyAsScsynthsTakeAPositiveOne) {
  const std::vector<Take> theirs =
      Trial{tunedFilters(tones() + "f = 700; q = 0.4; db = 6")}.theirs();
  const Trial trial{tunedFilters(tones() + "f = -700; q = 0.4; db = 6")};
  const std::vector<Take> ours = trial.ours();
  for (std::size_t i = 0; i < ours.size(); ++i) {
    EXPECT_LT(largestDifference(ours[i].channels[0], theirs[i].channels[0]), 1e-3)
        << trial.texts[i];
  }
}

TEST(TwoPoleUgens, NeitherBlowUpNorBangAtAnyCutoff) {
  Trial trial{tunedFilters(tones() + R"(f = \f.kr(0); q = 0.7; db = 3)"), 1.1};
  for (const float hertz : {15'000, 10, 20'000, -300, 24'000, 30'000, 1'000'000, 0, 1000}) {
    trial.changes.push_back({0.1 * static_cast<double>(trial.changes.size() + 1), "f", hertz});
  }
  const std::vector<Take> takes = trial.ours();
  for (std::size_t i = 0; i < takes.size(); ++i) {
    const Sound sound = takes[i].channels[0];
    EXPECT_LT(peak(sound), 40) << trial.texts[i];
    EXPECT_GT(rms(sound.last(kRate / 20)), 0.01) << trial.texts[i];
  }
}

}  // namespace
}  // namespace polebank::test
