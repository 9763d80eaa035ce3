#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

constexpr Frame kCrossFade = 2'400;
constexpr const char* kEndlessEcho = R"(
    /new /main/echo delay time 0.1 max 0.1 feedback 1
    /new /i instrument
    /connect /i/note/gate /main/echo 0.125
    /connect /main/echo /main/out/left
    /note /i 60 1 0.1)";

void crossFade(Studio& studio) {
  studio.engine().controller().seek(studio.engine().nextFrame());
  studio.engine().controller().crossFade();
}

TEST(CrossFade, TakesOneDroneIntoTheNextWithNoGap) {
  for (const int block : {1, 37, 512}) {
    Studio studio;
    studio.send("/new /main/a sine freq 1000\n/connect /main/a /main/out/left 0.25");
    studio.play(480);
    crossFade(studio);
    studio.send("/new /main/b sine freq 1000\n/connect /main/b /main/out/left 0.5");
    const auto expected = [](int n) {
      const double x = std::min(1.0, n / double{kCrossFade});
      return (0.25 + 0.25 * x * x * (3 - 2 * x)) * std::sin(2 * std::numbers::pi * n / 48);
    };
    EXPECT_LT(largestError(studio.play(5'000, block).left(), expected), 1e-4) << block;
  }
}

TEST(CrossFade, ReleasesTheNotesAndLetsThemRingThroughTheOldEffects) {
  const std::string patch = exampleVoice(4) + R"(
      /new /main/echo delay time 0.3 max 0.3 feedback 0.2
      /new /main/wobble lfo freq 3
      /connect /main/wobble /main/echo/pitch 0.2
      /connect /lead/out/left /main/echo
      /connect /main/echo /main/out/right
      /note /lead 57 1)";
  Studio studio;
  studio.send(patch);
  studio.play(4'800);
  crossFade(studio);
  const Samples heard = studio.playSeconds(1).right();
  const Samples released = render(patch + "\n@0.1 /note /lead 57 0", 52'800).right();
  ASSERT_GT(peak(Sound(heard).last(4'800)), 1e-3);
  EXPECT_LT(largestError(heard, [&](int n) { return released.at(n + 4'800); }), 1e-6);
  EXPECT_EQ(studio.engine().controller().patch().nodes().size(), 2U);
}

TEST(CrossFade, EndsATailThatWouldNeverEnd) {
  Studio studio;
  studio.send(kEndlessEcho);
  studio.playSeconds(0.5);
  crossFade(studio);
  EXPECT_GE(peak(Sound(studio.playSeconds(8).left()).last(4'800)), 0.125);
  studio.playSeconds(2);
  EXPECT_EQ(peak(studio.playSeconds(0.2).left()), 0);
}

TEST(CrossFade, KeepsTwoTailsAndNoneAfterAPanicAClearOrAnOverload) {
  for (const std::string ending : {"/panic", "/clear", ""}) {
    Studio studio;
    for (int load = 0; load < 4; ++load) {
      studio.send(kEndlessEcho);
      studio.playSeconds(0.5);
      crossFade(studio);
    }
    studio.playSeconds(0.05);
    EXPECT_NEAR(studio.playSeconds(0.02).left().back(), 2 * 0.125, 1e-4);
    ending.empty() ? studio.engine().renderer().shed(0.1) : studio.send(ending);
    EXPECT_LT(largestStep(studio.play(256).left()), 0.002) << ending;
    EXPECT_EQ(peak(studio.playSeconds(0.2).left()), 0) << ending;
  }
}

}  // namespace
}  // namespace polebank::test
