#include <gmock/gmock.h>

#include <algorithm>
#include <span>
#include <string>

#include "tests/end_to_end/live_server.h"
#include "tests/end_to_end/sclang.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

/// Where in `whole` both sides of `part` are found, sample for sample, or else -1.
std::ptrdiff_t placeOfPart(const Take& part, std::size_t frames, const Take& whole) {
  const auto isAt = [&](std::size_t first, int side) {
    return std::ranges::equal(Sound(part.channels[side]).first(frames),
                              Sound(whole.channels[side]).subspan(first, frames));
  };
  for (std::size_t first = 0; first + frames <= whole.left().size(); ++first) {
    if (isAt(first, 0) && isAt(first, 1)) return static_cast<std::ptrdiff_t>(first);
  }
  return -1;
}

TEST(SclangBuffers, CarrySamplesBothWaysAndRecordWhatIsHeard) {
  const Folder folder;
  LiveServer server({"--audio", "none", folder.write("tone.pole", R"(
    /new /tone instrument
    /new /tone/osc sine amp 1
    /connect /tone/note/pitch /tone/osc/pitch
    /connect /tone/osc /tone/out)")});
  const std::string posted =
      Sclang("tests/end_to_end/sclang/buffers.scd", {server.port(), folder / ""}).finish();
  for (const char* line : {"loadCollection [ 2500, 2 ]", "loadToFloatArray true",
                           "sendCollection true", "getn true", "getToFloatArray true"}) {
    EXPECT_THAT(posted, HasSubstr(line));
  }
  EXPECT_THAT(posted, testing::Not(HasSubstr("failed")));
  ASSERT_EQ(server.process().wait(), 0);
  const Wav heard = server.recording();

  const Wav stopped = readWav(folder / "stopped.wav");
  EXPECT_NEAR(stopped.left().size(), 0.5 * kRate, 2 * kSliceFrames);
  EXPECT_NEAR(cents(Spectrum(stopped.left(), kRate).strongestHertz(), 500), 0, 1);
  EXPECT_NEAR(peak(stopped.right()), 0.25, 1e-3);
  EXPECT_GE(placeOfPart(stopped, stopped.left().size(), heard), 0);

  // It ends with the last frame that was played. Only the device hears the fade before that.
  constexpr std::size_t kFadeAndAfter = 9'600;
  const Wav quit = readWav(folder / "quit.wav");
  const std::size_t frames = quit.left().size();
  ASSERT_GT(frames, kFadeAndAfter);
  EXPECT_EQ(largestDifference(Sound(quit.right()).first(frames - kFadeAndAfter),
                              Sound(heard.right()).last(frames).first(frames - kFadeAndAfter)),
            0);
}

}  // namespace
}  // namespace polebank::test
