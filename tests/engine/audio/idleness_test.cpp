#include <gtest/gtest.h>

#include <string>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// A node in /main that nobody hears keeps the renderer awake.
TEST(Idleness, ChangesNoSampleOfWhatFollows) {
  for (const std::string later :
       {"@1.51 /note /lead 60 1 0.05", "@1.51 /main/out/left 0.5 0.01",
        "/main/out/left 0.1\n/main/out/gain 0\n@1.51 /main/out/gain 1 0.2",
        "/main/out/left 0.1\n/main/out/channel 9\n/main/out/channel 0 1.6",
        "/new /main/x sine\n@1.51 /connect /main/x /main/out 0.1",
        "/note /lead 60 1\n@0.1 /panic\n@1.51 /main/out/in 0.5"}) {
    const std::string patch = exampleVoice(2) + later + "\n";
    const Take awake = render("/new /main/unheard control\n" + patch, 80'000, {}, 100);
    EXPECT_GT(peak(awake.left()), 0.001) << later;
    EXPECT_EQ(render(patch, 80'000, {}, 100).left(), awake.left()) << later;
  }
}

}  // namespace
}  // namespace polebank::test
