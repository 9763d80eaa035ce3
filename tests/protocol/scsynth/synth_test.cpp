#include <gmock/gmock.h>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// Gives its control `level` through the pan, and `t_go` on the right.
constexpr const char* kSteadySynth = R"(
  /new /dc instrument
  /new /dc/level control value 0.5
  /new /dc/t_go control
  /connect /dc/level /dc/out
  /connect /dc/t_go /dc/out/right
  /s_new dc 1000 0 0 pan -1
)";

TEST(SynthControls, EachMovesOverFiveMillisecondsSoThatASliderDoesNotClick) {
  for (const char* change : {"amp 0", "pan 1", "level 0", "out/gain 0"}) {
    const Samples left =
        render(fmt::format("{}@0.01 /n_set 1000 {}", kSteadySynth, change), 1'000).left();
    EXPECT_NEAR(left[0], 0.5, 1e-6) << change << ": the first values are not ramped to";
    EXPECT_NEAR(left[480 + 240], 0, 1e-6) << change;
    // The pan's quarter of a cosine is at most pi / 2 times as steep as a line.
    EXPECT_LT(largestStep(left), 1.6 * 0.5 / 240) << change;
  }
}

TEST(SynthControls, ATriggerStillSteps) {
  const Samples right =
      render(fmt::format("{}@0.01 /n_set 1000 t_go 1", kSteadySynth), 600).right();
  EXPECT_NEAR(right[479], 0, 1e-6);
  EXPECT_NEAR(right[480], 1, 1e-6);
}

}  // namespace
}  // namespace polebank::test
