#include <gmock/gmock.h>

#include <algorithm>

#include "engine/refusal.h"
#include "tests/support/measure.h"
#include "tests/support/synth_studio.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

constexpr const char* kLevel = R"(Out.ar(0, \x.ar(0.5)))";
constexpr const char* kSlowRise = R"(Out.ar(\out.kr(0), Sweep.ar(0, 1) + 0.1))";

template <class Work>
std::string refusalFrom(Work work) {
  try {
    work();
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
  return "";
}

POLEBANK_TEST_ON_EVERY_TARGET(SynthLife);

TEST_P(SynthLife, BeginsOnItsFrameAndIsTheSameWhereverThatIs) {
  const auto playFrom = [](Frame start) {
    SynthStudio studio(format());
    studio.seek(start);
    studio.start("Out.ar(0, SinOsc.ar(700, 1) * Line.kr(0.5, 0.2, 0.01, 2))");
    return studio.play(1'024).left();
  };
  const Samples first = playFrom(0);
  EXPECT_EQ(first[600], 0) << "it has freed itself";
  for (const int start : {1, 63, 64, 101}) {
    Samples expected(start);
    expected.insert(expected.end(), first.begin(), first.end() - start);
    EXPECT_EQ(playFrom(start), expected) << start;
  }
}

TEST_P(SynthLife, AnEffectAddsNoDelayWhereverItBegins) {
  SynthStudio studio(format());
  studio.start(kSlowRise);
  studio.seek(30);
  studio.start("Out.ar(1, In.ar(0))");
  const Take take = studio.play(256);
  EXPECT_EQ(take.left(), take.right());
}

TEST_P(SynthLife, FadesWhenItIsFreedAndThenEnds) {
  SynthStudio studio(format());
  studio.seek(10);
  const SynthId id = studio.start(kLevel);
  studio.play(128);
  studio.seek(128);
  studio.synths().stop(id);
  const Samples fade = studio.hear(384).left();
  EXPECT_EQ(fade.front(), 0.5);
  EXPECT_EQ(fade[270], 0);
  EXPECT_LT(largestStep(fade), 0.004);
  const std::vector<SynthNews> news = studio.synths().takeNews();
  ASSERT_EQ(news.size(), 1);
  EXPECT_EQ(news[0].kind, SynthNews::Kind::kEnded);
  EXPECT_EQ(news[0].synth, id);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(SynthLife, AFreedEffectGivesWayToWhatItReplaced) {
  SynthStudio studio(format());
  studio.start(kLevel);
  const SynthId effect = studio.start("ReplaceOut.ar(0, In.ar(0).neg)");
  studio.seek(64);
  studio.synths().stop(effect);
  const Samples sound = studio.play(512).left();
  EXPECT_EQ(sound.front(), -0.5);
  EXPECT_EQ(sound.back(), 0.5);
  EXPECT_LT(largestStep(sound), 0.007);
}

TEST_P(SynthLife, APausedOneKeepsItsStateWhileOthersInItsPackPlayOn) {
  SynthStudio studio(format());
  const SynthId paused = studio.start(kSlowRise);
  studio.start(kSlowRise, {{"out", 1}});
  studio.seek(640);
  studio.synths().setRunning(paused, false);
  studio.seek(640 + 256 + 6'400);
  studio.synths().setRunning(paused, true);
  const Take take = studio.play(8'000);
  EXPECT_EQ(take.left()[3'000], 0);
  EXPECT_NEAR(take.right().back() - take.left().back(), 6'400.0 / kRate, 1e-5);
  EXPECT_LT(largestStep(take.left()), 0.001);
}

TEST_P(SynthLife, ANoteThatIsReleasedAsItBeginsStillEnds) {
  SynthStudio studio(format());
  const SynthId id = studio.start(R"(Out.ar(0, Linen.kr(\gate.kr(1), 0.01, 1, 0.01, 2)))");
  studio.synths().set(id, 0, 0);
  studio.play(2'048);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(SynthLife, OneThatRunsAwayIsMutedAndReportedAndTheOthersPlayOn) {
  SynthStudio studio(format());
  studio.start(kLevel);
  const SynthId broken = studio.start(kLevel, {{"x", kEndOfStream}});
  studio.start(kLevel, {{"x", 1e20F}});
  EXPECT_THAT(studio.hear(256).left(), testing::Each(0.5));
  const std::vector<SynthNews> news = studio.synths().takeNews();
  ASSERT_EQ(news.size(), 2);
  EXPECT_EQ(news[0].kind, SynthNews::Kind::kFault);
  EXPECT_EQ(news[0].synth, broken);
}

TEST_P(SynthLife, ADelayIsAsLongAsAControlOrARandAsks) {
  SynthStudio studio(format());
  const std::string text = R"(time = \time.kr(0) * 2 + Rand.ir(0.01, 0.02);
      Out.ar(0, DelayN.ar(DC.ar(0.5), time, time), time))";
  studio.start(text, {{"time", 0.1F}});
  const Take take = studio.playSeconds(0.25);
  EXPECT_NEAR(firstAbove(take.left(), 0.1), take.right()[0] * kRate, 1);
}

TEST(SynthLimits, NoneIsStolenAndOneTooManyIsRefused) {
  SynthStudio studio;
  for (std::size_t i = 0; i < limits::kMaxSynths; ++i) studio.start(kLevel, {{"x", 0x1p-14F}});
  EXPECT_THAT(refusalFrom([&] { studio.start(kLevel); }), HasSubstr("8192 Synths"));
  EXPECT_EQ(studio.play(128).left().back(), 0.5);
  studio.send("/panic");
  studio.play(512);
  EXPECT_EQ(studio.voices(), 0);
}

TEST(SynthLimits, ADelayThatWouldTakeTooMuchMemoryIsRefused) {
  SynthStudio studio;
  const auto start = [&] { studio.start(R"(Out.ar(0, DelayN.ar(DC.ar(1), \t.kr(1e5), \t.kr)))"); };
  EXPECT_THAT(refusalFrom(start), HasSubstr("limit"));
  EXPECT_EQ(studio.synths().count(), 0);
}

TEST(SynthLimits, AnInstrumentGoesWithItsLastSynth) {
  SynthStudio studio;
  auto instrument = studio.synths().define(synthDefOf("once", kLevel));
  const SynthId id = studio.synths().start(instrument, {0.5}, 0);
  const std::weak_ptr watched = std::exchange(instrument, nullptr);
  EXPECT_EQ(studio.play(64).left().back(), 0.5);
  studio.synths().stop(id);
  for (int round = 0; round < 3; ++round) {
    studio.play(512);
    studio.synths().takeNews();
  }
  EXPECT_TRUE(watched.expired());
}

TEST(SynthDefs, AreRefusedWithTheCause) {
  SynthStudio studio;
  const auto refusalOf = [&](const SynthDef& def) {
    return refusalFrom([&] { studio.synths().define(def); });
  };
  EXPECT_EQ(
      refusalOf(synthDefOf("x", "MdaPiano.ar(1); Decimator.ar(1)")),
      "the SynthDef 'x' cannot run: it needs the UGens Decimator, MdaPiano, which Polebank lacks");
  EXPECT_THAT(refusalOf(synthDefOf("x", "Clip.ar(1)")),
              HasSubstr("Clip, it has 1 inputs, and needs 3"));
  EXPECT_THAT(refusalOf(synthDefOf("x", "K2A.kr(1)")), HasSubstr("cannot run at control rate"));
  EXPECT_THAT(refusalOf(synthDefOf("x", "Out.ar(0, In.ar(0)#1025)")),
              HasSubstr("1024 audio signals"));
  EXPECT_THAT(refusalOf(synthDefOf("x", "Control.kr#2")), HasSubstr("controls that do not exist"));
  SynthDef loop = synthDefOf("x", "K2A.ar(1)");
  loop.ugens[0].inputs[0] = {0, 0};
  EXPECT_THAT(refusalOf(loop), HasSubstr("no output of an earlier UGen"));
  std::string nest = "x = 1";
  for (int i = 0; i <= limits::kMaxDemandDepth; ++i) nest += "; x = Dseq.dr(1, x)";
  EXPECT_THAT(refusalOf(synthDefOf("x", nest)), HasSubstr("nested past the limit"));
}

TEST(SynthBridge, LetsAnEffectHearThePatchAndTheInputAtAnyBlockSize) {
  for (const auto& [block, lateness] : {std::pair(256, 0), std::pair(64, 0), std::pair(37, 64)}) {
    SynthStudio studio({.inputs = 1});
    studio.send(gateProbe(1) + "@0.01 /note /dc 60 0.5");
    studio.start("ReplaceOut.ar(0, In.ar(0).neg, In.ar(NumOutputBuses.ir))");
    Samples in(1'110);
    in[700] = 0.25;
    Samples out(2 * in.size());
    for (int at = 0; at + block <= 1'110; at += block) {
      studio.engine().renderInStep(std::span(out).subspan(2 * at, 2 * block),
                                   std::span(in).subspan(at, block));
    }
    const Take take = deinterleave(out, 2);
    EXPECT_EQ(firstAbove(take.left(), 0), 480 + lateness) << block;
    EXPECT_EQ(take.left()[900], -0.5) << block;
    EXPECT_EQ(firstAbove(take.right(), 0), 700 + lateness) << block;
  }
}

TEST(SynthBridge, GivesAMonoDeviceItsOneBus) {
  SynthStudio studio({.channels = 1});
  studio.start(kLevel);
  EXPECT_NEAR(studio.play(64).left().back(), 0.5, 1e-6);
}

}  // namespace
}  // namespace polebank::test
