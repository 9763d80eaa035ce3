#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

TEST(Followers, SpringIsScsynths) {
  expectSameAsScsynth({{"Spring.ar(LFPulse.ar(30, 0, 0.5), 400, 0.001)",
                        "Spring.kr(SinOsc.kr(30, 0), Line.kr(10, 200, 0.1, 0), 0.1)"}},
                      1e-3);
}

TEST(Followers, ABallClingsAndFallsAsScsynthsDoes) {
  expectSameAsScsynth(
      {{"Ball.ar(DC.ar(1), 10, 0.2, 0.01)", "Ball.kr(Line.kr(0, 1, 0.1, 0), 10, 0.2, 0.01)",
        "Ball.ar(SinOsc.ar(20, 0) * 0.1, 10, 0.2, 0.1)",
        "Ball.kr(Line.kr(1, 0, 0.005, 0) > 0.5, 3, 0.2, 0.1)"}},
      1e-3);
}

TEST(Followers, ABallBouncesAsOftenAndAsHighAsScsynths) {
  const Trial trial{{"TBall.ar(SinOsc.ar(40, 0), 1, 0.1, 0.001)", "TBall.ar(DC.ar(1), 2, 0.1, 0)",
                     "Ball.ar(SinOsc.ar(40, 0), 1, 0.3, 0.001)"},
                    8};
  const std::vector<Take> theirs = trial.theirs();
  const std::vector<Take> ours = trial.ours();
  const auto bounces = [](const Take& take) {
    return static_cast<double>(
        std::ranges::count_if(take.channels[0], [](float x) { return x != 0; }));
  };
  for (std::size_t i = 0; i < ours.size(); ++i) {
    EXPECT_NEAR(bounces(ours[i]) / bounces(theirs[i]), 1, 0.25) << trial.texts[i];
    EXPECT_NEAR(rms(ours[i].channels[0]) / rms(theirs[i].channels[0]), 1, 0.25) << trial.texts[i];
  }
}

TEST(Followers, PitchFindsWhatScsynthFinds) {
  Trial trial{.texts = {}, .seconds = 0.3, .changes = {{0.1, "hertz", 93}, {0.2, "level", 0}}};
  for (const char* wave : {"SinOsc", "LFSaw"}) {
    for (const char* rest :
         {"16, 1, 0.01, 0.5, 1, 0", "16, 5, 0.01, 0.5, 2, 1", "4, 1, 0.01, 0.7, 1, 1"}) {
      trial.texts.push_back(fmt::format(
          R"(Pitch.kr({}.ar(\hertz.kr(331), 0) * \level.kr(0.5), 440, 60, 4000, 100, {})#2)", wave,
          rest));
    }
  }
  const std::vector<Take> theirs = trial.theirs();
  const std::vector<Take> ours = trial.ours();
  for (std::size_t i = 0; i < ours.size(); ++i) {
    for (const int frame : {500, 4'500, 9'400, 14'000}) {
      SCOPED_TRACE(fmt::format("{} at {}", trial.texts[i], frame));
      EXPECT_NEAR(ours[i].channels[0][frame] / theirs[i].channels[0][frame], 1, 0.02);
      EXPECT_NEAR(ours[i].channels[1][frame], theirs[i].channels[1][frame], 0.05);
    }
  }
  EXPECT_NEAR(ours[0].channels[0][4'500], 331, 1);
  EXPECT_NEAR(ours[0].channels[0][9'400], 93, 1);
}

}  // namespace
}  // namespace polebank::test
