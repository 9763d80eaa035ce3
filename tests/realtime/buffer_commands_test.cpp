#include "tests/realtime/buffer_storm.h"
#include "tests/realtime/tripwire.h"

namespace polebank::test {
namespace {

TEST(BufferRules, NoCommandMakesTheAudioThreadBreakThem) {
  BufferStorm storm;
  Samples block(2 * BufferStorm::kBlock);
  for (int i = 0; i < 300; ++i) {
    storm.sendOne();
    do {
      ASSERT_EQ(firstViolationIn([&] { storm.play(block); }), "") << "at command " << i;
      storm.round();
    } while (storm.isBusy());
  }
  EXPECT_EQ(storm.answers(), BufferStorm::allAnswers());
}

}  // namespace
}  // namespace polebank::test
