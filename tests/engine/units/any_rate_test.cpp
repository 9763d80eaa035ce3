// What is heard must not depend on the sample rate.
#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

double decibelsOf(const std::string& node, const std::string& more, int rate) {
  const Samples out = probe(node, rate, {.rate = rate}, more);
  return 20 * std::log10(rms(Sound(out).last(rate / 2)));
}

TEST(AnyRate, ADelaysDampingLosesAsMuchAsItsPoleWouldAt48Kilohertz) {
  for (const int rate : {44'100, 48'000, 96'000, 192'000}) {
    for (const double hertz : {1'000, 4'000}) {
      const double side = std::sin(std::acos(-1.0) * hertz / 48'000);
      const double expected = -10 * std::log10(2 * (1 + 4 * 0.6 / (0.4 * 0.4) * side * side));
      const std::string sine =
          fmt::format("/new /main/s sine freq {}\n/connect /main/s /main/x", hertz);
      EXPECT_NEAR(decibelsOf("delay time 0.01 damping 0.6", sine, rate), expected, 0.1) << rate;
    }
  }
}

TEST(AnyRate, WhiteNoiseHasTheSamePowerInABand) {
  // A third, spread evenly up to 24 kHz. A two-pole band passes pi / 2 times its width.
  const double expected = 10 * std::log10(std::acos(-1.0) / 2 * 500 / 24'000 / 3);
  for (const int rate : {44'100, 48'000, 96'000, 192'000}) {
    EXPECT_NEAR(decibelsOf("resonator freq 2000 bandwidth 500",
                           "/new /main/n noise\n/connect /main/n /main/x", rate),
                expected, 0.6)
        << rate;
  }
}

TEST(AnyRate, ADelayInBeatsFollowsTheTempo) {
  for (const int rate : {48'000, 96'000}) {
    Studio studio({.rate = rate});
    studio.engine().controller().setTransport(Transport{}.then(0, 150, 0, rate));
    studio.send("/new /main/d delay beats 0.75 in 0.5\n/connect /main/d /main/out/left");
    EXPECT_NEAR(firstAbove(studio.play(rate).left(), 0.25), 0.3 * rate, 0.5);
  }
}

}  // namespace
}  // namespace polebank::test
