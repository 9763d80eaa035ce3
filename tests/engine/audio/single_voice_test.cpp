#include <algorithm>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(SingleVoice);

Controller& at(Studio& studio, Frame frame) {
  studio.engine().controller().seek(frame);
  return studio.engine().controller();
}

InputPort inputOf(Studio& studio, const char* path) {
  return studio.engine().controller().patch().settable(Path(path));
}

TEST_P(SingleVoice, HasItsOwnValueWhileTheOthersFollowTheSharedOne) {
  for (const int block : {1, 37, 512}) {
    Studio studio(format());
    studio.send("/new /i instrument\n/i/out/left 0.125\n/note /i 60 1");
    const VoiceId voice = at(studio, 0).startVoice("/i", 61, 1);
    at(studio, 100).setVoiceInput(voice, inputOf(studio, "/i/out/left"), 0.625, 0.01);
    at(studio, 340).setVoiceInput(voice, inputOf(studio, "/i/out/left"), 0, 0.01);
    studio.send("@0.02 /i/out/left 0.25");
    const auto expected = [](int n) {
      const double own =
          n < 340 ? 0.125 + 0.5 * std::max(0, n - 100) / 480 : 0.375 * std::max(0, 820 - n) / 480;
      return own + (n < 960 ? 0.125 : 0.25);
    };
    EXPECT_LT(largestError(studio.play(1'200, block).left(), expected), 2e-6) << block;
  }
}

TEST_P(SingleVoice, TakesItsValuesAlongToAnotherLaneAndLeavesNoneBehind) {
  Studio studio(format());
  studio.send("/new /i instrument voices 40");
  for (int i = 0; i < 20; ++i) studio.send("/note /i 60 1 0.01");
  const VoiceId voice = at(studio, 0).startVoice("/i", 61, 1);
  at(studio, 0).setVoiceInput(voice, inputOf(studio, "/i/out/left"), 1);
  at(studio, 0).setVoiceVolume(voice, 0.25);
  for (int i = 0; i < 30; ++i) studio.send("@0.05 /note /i 60 1");
  EXPECT_EQ(largestError(studio.play(4'800).left(), [](int) { return 0.25; }), 0);
}

TEST_P(SingleVoice, IsTakenOverWithAGateThatClosesForOneFrame) {
  for (const int block : {1, 37, 512}) {
    Studio studio(format());
    studio.send("/new /i instrument\n/connect /i/note/gate /i/out/left");
    VoiceId voice = at(studio, 0).startVoice("/i", 60, 1);
    for (const Frame frame : {100, 110, 255, 512})
      voice = at(studio, frame).startVoice("/i", 62, 1, voice);
    const auto expected = [](int n) {
      return n == 100 || n == 110 || n == 255 || n == 512 ? 0 : 1;
    };
    EXPECT_EQ(largestError(studio.play(1'200, block).left(), expected), 0) << block;
  }
}

TEST_P(SingleVoice, GlidesToANewVelocityAndStartsAfreshIfThereIsNoneToTakeOver) {
  for (const int block : {1, 37, 512}) {
    Studio studio(format());
    studio.send("/new /i instrument\n/connect /i/note/velocity /i/out/left");
    const VoiceId first = at(studio, 0).startVoice("/i", 60, 0.25);
    at(studio, 100).setVoiceVelocity(first, 0.75);
    const VoiceId second = at(studio, 220).startVoice("/i", 62, 1, first);
    at(studio, 760).actOnVoice(second, VoiceAction::kStop);
    at(studio, 1'000).startVoice("/i", 64, 0.125, second);
    const auto expected = [](int n) {
      if (n < 220) return 0.25 + 0.5 * std::max(0, n - 100) / 240;
      if (n < 760) return 1 - 0.5 * std::max(0, 460 - n) / 240;
      const double left = (1'000 - n) / 240.0;
      return n < 1'000 ? left * left * (3 - 2 * left) : 0.125;
    };
    EXPECT_LT(largestError(studio.play(1'200, block).left(), expected), 2e-6) << block;
  }
}

TEST_P(SingleVoice, ThatOnlyAPedalHoldsIsStolenBeforeAnOlderKey) {
  Studio studio(format());
  studio.send(gateProbe(3) + "/note /dc 40 0.0625");
  const VoiceId loud = at(studio, 10).startVoice("/dc", 60, 0.5);
  const VoiceId soft = at(studio, 20).startVoice("/dc", 61, 0.125);
  for (const VoiceId voice : {loud, soft}) at(studio, 30).actOnVoice(voice, VoiceAction::kSustain);
  studio.send("@0.02 /note /dc 62 0.25\n@0.04 /note /dc 63 0.03125");
  const Samples out = studio.play(3'000).left();
  EXPECT_EQ(out[1'900], 0.0625 + 0.5 + 0.25);
  EXPECT_EQ(out.back(), 0.0625 + 0.25 + 0.03125);
}

TEST_P(SingleVoice, GoesOnFromWhereItWasPaused) {
  const std::string patch = exampleVoice(4) +
                            "/new /lead/e delay time 0.01 max 0.01\n/connect /lead/amp "
                            "/lead/e\n/connect /lead/e /lead/out";
  Studio studio(format());
  studio.send(patch);
  const VoiceId voice = at(studio, 0).startVoice("/lead", 57, 1);
  at(studio, 1'000).actOnVoice(voice, VoiceAction::kPause);
  at(studio, 10'007).actOnVoice(voice, VoiceAction::kResume);
  const Samples out = studio.play(14'000).left();
  const Samples unbroken = render(patch + "\n/note /lead 57 1", 6'000, format()).left();

  // It fades for 240 frames, is frozen at the next review, frame 1280, and fades in again.
  EXPECT_EQ(peak(Sound(out).subspan(1'240, 10'007 - 1'240)), 0);
  EXPECT_EQ(largestDifference(Sound(out).subspan(10'007 + 240, 3'000),
                              Sound(unbroken).subspan(1'280 + 240, 3'000)),
            0);
  EXPECT_LE(largestStep(out), largestStep(unbroken) * 1.01);
}

TEST_P(SingleVoice, OnePausedAtOnceStartsWhenItIsResumed) {
  Studio studio(format());
  studio.send(exampleVoice(4));
  const VoiceId voice = at(studio, 50).startVoice("/lead", 57, 1);
  at(studio, 50).actOnVoice(voice, VoiceAction::kPause);
  at(studio, 4'800).actOnVoice(voice, VoiceAction::kResume);
  EXPECT_EQ(
      largestDifference(studio.play(9'600).left(),
                        render(exampleVoice(4) + "@0.1 /note /lead 57 1", 9'600, format()).left()),
      0);
}

TEST_P(SingleVoice, AReleaseThatOvertakesItsNoteStillEndsIt) {
  Studio studio(format());
  studio.send(gateProbe(4));
  const VoiceId voice = at(studio, 1'000).startVoice("/dc", 60, 1);
  at(studio, 10).actOnVoice(voice, VoiceAction::kRelease);
  EXPECT_EQ(largestError(studio.play(4'800).left(), [](int n) { return n == 1'000; }), 0);
  EXPECT_EQ(studio.voices(), 0);
}

TEST_P(SingleVoice, EachIsReportedOnceHoweverItEnds) {
  Studio studio(format());
  studio.send(gateProbe(3));
  std::vector<VoiceId> started;
  for (int i = 0; i < 200; ++i) {
    Controller& controller = at(studio, i / 5 * (i < 100 ? 1 : 300));
    started.push_back(controller.startVoice("/dc", 60, 0.1));
    if (i % 7 < 5) {
      controller.actOnVoice(started[std::max(0, i - i % 3)], static_cast<VoiceAction>(i % 7));
    }
  }
  at(studio, 12'000).apply(command::Free{"/dc"});
  Samples sound(std::size_t{2} * 13'000);
  studio.engine().renderInStep(sound);
  std::vector<VoiceId> ended = studio.engine().controller().takeEndedVoices();
  std::ranges::sort(ended);
  EXPECT_EQ(ended, started);
}

}  // namespace
}  // namespace polebank::test
