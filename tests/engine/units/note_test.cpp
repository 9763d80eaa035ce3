#include <algorithm>
#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(NoteNode);

TEST_P(NoteNode, PassesTheWheelOnAndHoldsANewUniformNumberForEachNote) {
  constexpr int kNotes = 200;
  Studio studio(format());
  studio.send(
      "/new /i instrument\n/connect /i/note/random /i/out/left\n/i/note/wheel 0.25\n"
      "/connect /i/note/wheel /i/out/right");
  std::vector<float> values;
  for (int i = 0; i < kNotes; ++i) {
    studio.send("/note /i 60 1 0.002");
    const Take take = studio.play(400);
    ASSERT_EQ(take.left()[0], take.left()[90]);
    ASSERT_EQ(take.right()[0], 0.25);
    values.push_back(take.left()[0]);
  }
  std::ranges::sort(values);
  // Kolmogorov and Smirnov's bound, at one chance in a thousand.
  EXPECT_LT(largestError(values, [](int n) { return 2 * (n + 0.5) / kNotes - 1; }),
            2 * 1.95 / std::sqrt(kNotes));
}

}  // namespace
}  // namespace polebank::test
