#include <cmath>
#include <random>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Voice);

TEST_P(Voice, StartsAndReleasesOnItsFrames) {
  const Take take = render(gateProbe(4) + R"(
    @0.0101 /note /dc 60 0.5 0.01
    @0.0152 /note /dc 61.5 0.25
    @0.0303 /note /dc 61.5 0)",
                           3'000, format());
  const auto expected = [](int n) {
    return (n >= 485 && n < 965 ? 0.5 : 0) + (n >= 730 && n < 1'454 ? 0.25 : 0);
  };
  EXPECT_EQ(largestError(take.left(), expected), 0);
}

TEST_P(Voice, SoundsTheSameWheneverItStarts) {
  const auto noteAt = [](int frame) {
    const auto score =
        fmt::format("/note /lead 40 1 0.01\n@{} /note /lead 57 1 0.05", frame / 48'000.0);
    const Samples out = render(exampleVoice(1) + score, frame + 4'000, format()).left();
    return Samples(out.begin() + frame, out.end());
  };
  EXPECT_GT(peak(noteAt(24'000)), 0.01);
  for (const int frame : {24'001, 24'063, 24'317}) {
    EXPECT_EQ(largestDifference(noteAt(frame), noteAt(24'000)), 0) << frame;
  }
}

TEST_P(Voice, TellsItsNodesAboutTheNote) {
  const std::array<std::pair<const char*, double>, 8> outputs{{{"pitch", -6.5},
                                                               {"freq", 440 * std::exp2(-6.5 / 12)},
                                                               {"key", 60.5},
                                                               {"gate", 1},
                                                               {"velocity", 0.5},
                                                               {"amp", 0.25},
                                                               {"pressure", 0.7},
                                                               {"timbre", 0.2}}};
  for (const auto& [name, value] : outputs) {
    const Take take = render(fmt::format(R"(
      /new /i instrument
      /connect /i/note/{} /i/out/left 0.001
      /i/note/bend 2
      /i/note/pressure 0.7
      /i/note/timbre 0.2
      /note /i 60.5 0.5)",
                                         name),
                             10, format());
    EXPECT_NEAR(take.left()[5] * 1000 / value, 1, 1e-6) << name;
  }
}

// Forty voices span several packs on any target, and move between them as others end.
TEST_P(Voice, ManyTogetherAreTheSumOfEachAlone) {
  const std::string patch = exampleVoice(64, 0.02) + R"(
    /lead/env/release 0.02
    /new /lead/echo delay time 0.003 feedback 0.3 max 0.003
    /connect /lead/amp /lead/echo
    /connect /lead/echo /lead/out
    /connect /lead/amp /lead/osc/freq 100
  )";
  constexpr int kFrames = 16'000;
  std::string all;
  std::vector<double> sum(kFrames);
  for (int i = 0; i < 40; ++i) {
    const auto note =
        fmt::format("@{} /note /lead {} 1 {}\n", i * 0.0007, 40 + i, 0.01 + (i * 7 % 40) * 0.005);
    all += note;
    const Samples alone = render(patch + note, kFrames, format()).left();
    for (int n = 0; n < kFrames; ++n) sum[n] += alone[n];
  }
  const Samples together = render(patch + all, kFrames, format()).left();
  EXPECT_GT(peak(together), 0.02);
  EXPECT_LT(largestError(together, [&](int n) { return sum[n]; }), 1e-6);
}

TEST_P(Voice, IsFreedOnceItsSoundHasDied) {
  Studio studio(format());
  studio.send(exampleVoice(4) + "/note /lead 60 1 0.1");
  studio.playSeconds(0.39);
  EXPECT_EQ(studio.voices(), 1);
  studio.playSeconds(0.06);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(Voice, IsKeptWhileHeldEvenInSilence) {
  Studio studio(format());
  studio.send(exampleVoice(4) + "/lead/out/gain 0\n/note /lead 60 1\n@2 /lead/out/gain 1");
  EXPECT_GT(firstAbove(studio.playSeconds(2.1).left(), 0), 0);
}

TEST_P(Voice, OutlivesTheGapsInAnEchoOrATremolo) {
  const Take echo = render(gateProbe(1) + R"(
    /new /dc/echo delay time 0.5 max 0.5
    /connect /dc/amp /dc/echo
    /connect /dc/echo /dc/out/right
    /note /dc 60 1 0.01)",
                           kRate, format());
  EXPECT_EQ(firstAbove(echo.right(), 0.5), 24'000);
  const Take tremolo = render(exampleVoice(1) + R"(
    /lead/env/release 4
    /new /lead/chop lfo shape square freq 1
    /connect /lead/chop /lead/out/gain
    /note /lead 60 1 0.1)",
                              2 * kRate, format());
  EXPECT_NEAR(firstAbove(tremolo.left(), 1e-3, 30'000), kRate, 100);
}

TEST_P(Voice, EndsEvenIfReleasedOnItsFirstFrame) {
  for (const char* note :
       {"/note /dc 60 1 0", "/note /dc 60 1 1e-9", "/note /dc 60 1\n/note /dc 60 0"}) {
    Studio studio(format());
    studio.send(gateProbe(1) + note);
    EXPECT_EQ(largestError(studio.playSeconds(0.1).left(), [](int n) { return n == 0 ? 1 : 0; }),
              0);
    EXPECT_EQ(studio.voices(), 0);
  }
}

TEST_P(Voice, FadesAtItsReleaseIfNothingListensToTheGate) {
  Studio studio(format());
  studio.send("/new /i instrument\n/i/out/left 0.5\n/note /i 60 1 0.01");
  const Samples out = studio.playSeconds(0.05).left();
  EXPECT_EQ(out[480], 0.5);
  EXPECT_EQ(out[720], 0);
  EXPECT_LT(largestStep(out), 0.004);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(Voice, StealingDoesNotClick) {
  std::string score = R"(
    /new /s instrument voices 2
    /new /s/env adsr attack 0.005
    /new /s/osc sine freq 0 amp 0 phase 0.25
    /connect /s/note/freq /s/osc/freq
    /connect /s/note/gate /s/env/gate
    /connect /s/env /s/osc/amp 0.25
    /connect /s/osc /s/out/left
  )";
  for (int i = 0; i < 200; ++i) {
    score += fmt::format("@{} /note /s {} 1\n", i * 0.00313 + i % 3 * 0.001, 30 + i % 5);
  }
  Studio studio(format());
  studio.send(score);
  // A cut would be a step of up to 0.25; the waves and fades themselves move by far less.
  EXPECT_LT(largestStep(studio.playSeconds(0.7).left()), 0.008);
  EXPECT_EQ(studio.engine().meters().stolen, 198U);
  EXPECT_EQ(studio.voices(), 2);
}

TEST_P(Voice, StealsAReleasedVoiceBeforeTheOldestHeldOne) {
  Studio studio(format());
  studio.send(R"(
    /new /s instrument voices 3
    /new /s/env adsr attack 0 release 500
    /connect /s/note/gate /s/env/gate
    /connect /s/note/key /s/out/left 0.01
    /note /s 1 1
    @0.01 /note /s 2 1 0.01
    @0.02 /note /s 4 1
    @0.05 /note /s 8 1
    @0.10 /note /s 16 1)");
  const Samples out = studio.playSeconds(0.15).left();
  EXPECT_NEAR(out[4'000], 0.01 * (1 + 4 + 8), 1e-6);
  EXPECT_NEAR(out[7'000], 0.01 * (4 + 8 + 16), 1e-6);
}

TEST_P(Voice, AChordLargerThanTheInstrumentKeepsItsLastNotes) {
  std::string chord;
  for (int i = 1; i <= 100; ++i) chord += fmt::format("/note /dc {} {}\n", i, i / 1000.0);
  const Samples out = render(gateProbe(2) + chord, 500, format()).left();
  EXPECT_LT(largestError(out, [](int) { return 0.199; }), 1e-6);
}

TEST_P(Voice, PanicFadesEverythingAndEmptiesTheEchoes) {
  Studio studio(format());
  studio.send(gateProbe(4) + R"(
    /new /main/echo delay time 0.02 feedback 1
    /connect /dc/out/left /main/echo 0.1
    /connect /main/echo /main/out/right
    /note /dc 60 0.5
    @0.11 /panic)");
  const Take take = studio.playSeconds(0.5);
  EXPECT_LT(largestStep(take.left()), 0.004);
  EXPECT_GT(take.right()[5'279], 0.2);
  EXPECT_EQ(firstAbove(take.left(), 0, 5'520), -1);
  EXPECT_EQ(firstAbove(take.right(), 0, 5'520), -1);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(Voice, NoSequenceOfNotesLeavesOneSounding) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    std::string score = exampleVoice(static_cast<int>(1 + random() % 20), 0.02);
    unsigned frame = 0;
    for (int i = 0; i < 300; ++i) {
      frame += random() % 3 == 0 ? 0 : random() % (1 + seed * 5);
      const std::array ends{"0", "1", "1", "1 0", "1 0.002"};
      score += fmt::format("@{} /note /lead {} {}\n", frame / 48'000.0, 60 + random() % 6,
                           ends.at(random() % 5));
    }
    for (int key = 60; key < 66; ++key) {
      score += fmt::format("@{} /note /lead {} 0\n", frame / 48'000.0, key);
    }
    Studio studio(format());
    studio.send(score);
    studio.play(frame + kRate / 2);
    EXPECT_EQ(studio.voices(), 0) << "seed " << seed;
  }
}

}  // namespace
}  // namespace polebank::test
