#include <gtest/gtest.h>

#include <limits>
#include <span>

#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Input);

TEST_P(Input, ReachesMainAndEveryVoiceOnItsOwnFrame) {
  constexpr std::size_t kFrames = 6'000;
  constexpr std::size_t kBlock = 75;
  Format listening = format();
  listening.inputs = 3;
  Studio studio(listening);
  studio.send(R"(
    /new /main/a input channel 2
    /new /main/absent input channel 3
    /connect /main/a /main/out/left
    /connect /main/absent /main/out/left
    /new /i instrument
    /new /i/a input amp 0.5
    /connect /i/a /i/out/right
    /note /i 60 1
    /note /i 64 1)");
  Samples in(3 * kFrames);
  for (std::size_t i = 0; i < in.size(); ++i) in[i] = 1e-5F * static_cast<float>(i);
  in[0] = std::numeric_limits<float>::quiet_NaN();
  Samples out(2 * kFrames);
  for (std::size_t first = 0; first < kFrames; first += kBlock) {
    studio.engine().renderInStep(std::span(out).subspan(2 * first, 2 * kBlock),
                                 std::span(in).subspan(3 * first, 3 * kBlock));
  }
  in[0] = 0;
  for (std::size_t i = 0; i < kFrames; ++i) {
    ASSERT_EQ(out[2 * i], in[3 * i + 2]) << i;
    ASSERT_EQ(out[2 * i + 1], in[3 * i]) << i;
  }
  EXPECT_EQ(studio.play(10).left(), Samples(10));
}

}  // namespace
}  // namespace polebank::test
