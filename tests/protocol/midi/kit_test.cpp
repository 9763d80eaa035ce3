#include <gtest/gtest.h>

#include <algorithm>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

Samples drumHit(int key, double noteSeconds, const std::string& more = "") {
  const std::string hit =
      fmt::format("/midi 153 {0} 100\n@{1} /midi 137 {0} 0\n", key, noteSeconds);
  return render(hit + more, 96'000).left();
}

/// Until it is 50 dB down for good.
double ringSeconds(Samples sound) {
  std::ranges::reverse(sound);
  return static_cast<double>(std::ssize(sound) - firstAbove(sound, peak(sound) / 316)) / kRate;
}

TEST(Kit, ADrumRingsForItsOwnTimeWhateverItsNoteLasts) {
  for (const int key : {36, 38, 42, 46, 49}) EXPECT_EQ(drumHit(key, 0), drumHit(key, 1)) << key;
  EXPECT_LT(ringSeconds(drumHit(42, 1)), 0.1);
  EXPECT_GT(ringSeconds(drumHit(46, 0.01)), 0.5);
  EXPECT_GT(ringSeconds(drumHit(49, 0.01)), 1.5);
}

TEST(Kit, AClosedHatChokesAnOpenOne) {
  EXPECT_LT(ringSeconds(drumHit(46, 1, "@0.1 /midi 153 42 100")), 0.2);
  EXPECT_LT(ringSeconds(drumHit(46, 1, "@0.1 /midi 153 44 100")), 0.2);
}

TEST(Kit, EachKeyTunesItsDrumFromWhereTheControlStands) {
  const std::string tom = R"(
    /new /tom instrument
    /new /tom/tune control value 1000
    /new /tom/head sine freq 0 amp 0.1
    /connect /tom/tune /tom/head/freq
    /connect /tom/head /tom/out
  )";
  double last = 500;
  for (const int key : {41, 43, 45, 47, 48, 50}) {
    const Samples sound = render(tom + fmt::format("/midi 153 {} 100", key), 9'000).left();
    const double hertz = Spectrum(sound, kRate).strongestHertz();
    EXPECT_GT(hertz, 1.1 * last) << key;
    last = hertz;
  }
  EXPECT_NEAR(last, 1'320, 1);
}

}  // namespace
}  // namespace polebank::test
