#include "tests/realtime/buffer_storm.h"

#include <atomic>
#include <thread>

#include "tests/support/measure.h"

namespace polebank::test {
namespace {

// ThreadSanitizer looks for races here, among the control, audio and disk threads, and
// AddressSanitizer for a buffer that is freed while it is played.
TEST(EditStorm, LeavesTheBuffersWhole) {
  BufferStorm storm;
  std::atomic<bool> isAlwaysInRange = true;
  const std::jthread audioThread([&](const std::stop_token& stop) {
    for (Samples block(2 * BufferStorm::kBlock); !stop.stop_requested();) {
      storm.play(block);
      if (!(peak(block) <= 1)) isAlwaysInRange = false;
      sleepFor(1e-4);
    }
  });
  for (int i = 1; i <= 600; ++i) {
    storm.sendOne();
    while (i % 20 == 0 && storm.isBusy()) {
      storm.round();
      sleepFor(1e-4);
    }
  }
  EXPECT_TRUE(isAlwaysInRange);
  EXPECT_EQ(storm.answers(), BufferStorm::allAnswers());
}

}  // namespace
}  // namespace polebank::test
