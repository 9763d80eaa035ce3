// A cycle through delays runs many frames at a time, which must not be heard.
#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Loop);

TEST_P(Loop, ThroughADelayIsOneFrameLongerWhicheverConnectionClosesIt) {
  const std::string there = "/connect /main/x /main/back\n";
  const std::string back = "/connect /main/back /main/x\n";
  for (const int frames : {1, 2, 3, 15, 60, 375}) {
    for (const std::string& wires : {there + back, back + there}) {
      const Samples out =
          probe(fmt::format("delay time {}", frames / 65'536.0), 1'200, format(65'536),
                "/new /main/back vca gain -0.5\n/main/x/in 1\n@0.0000153 /main/x/in 0\n" + wires);
      const auto expected = [frames](int n) {
        const int trips = n / (frames + 1);
        return n % (frames + 1) == frames ? std::pow(-0.5, trips) : 0;
      };
      EXPECT_LT(largestError(out, expected), 1e-7) << frames << " frames\n" << wires;
    }
  }
}

/// Two lines that feed each other through a filter and through `out`. One's time is swept.
std::string network(const std::string& name) {
  return fmt::format(R"(
    /new {0}/air noise amp 0.05
    /new {0}/sweep lfo freq 40
    /new {0}/a delay time 0.0013 feedback 0.2 damping 0.3 max 0.004
    /new {0}/b delay time 0.0021 max 0.003
    /new {0}/tone svf cutoff 3000
    /connect {0}/sweep {0}/a/time 0.0013
    /connect {0}/note/pitch {0}/b/pitch
    /connect {0}/air {0}/a
    /connect {0}/a {0}/tone
    /connect {0}/tone/lp {0}/b 0.7
    /connect {0}/b {0}/a 0.4
    /connect {0}/b {0}/out
    /connect {0}/out/right {0}/a -0.3
    @0.02 /connect {0}/b {0}/a 0.1 0.01
  )",
                     name);
}

TEST_P(Loop, GivesTheSamplesThatItGivesFrameByFrame) {
  std::string patch = network("/main");
  std::string tight = "/connect /main/tone/bp /main/tone 0\n";
  for (const auto& [name, voices] : {std::pair{"/one", 1}, {"/few", 3}, {"/many", 35}}) {
    patch += fmt::format("/new {} instrument voices 40\n", name) + network(name);
    tight += fmt::format("/connect {0}/tone/bp {0}/tone 0\n", name);
    for (int i = 0; i < voices; ++i)
      patch += fmt::format("@{} /note {} {} 1\n", i * 3e-4, name, 66 + i);
  }
  const Take take = render(patch, 2'400, format());
  ASSERT_GT(rms(take.left()), 0.01);
  EXPECT_EQ(render(patch + tight, 2'400, format()).channels, take.channels);
  for (const int block : {1, 37}) {
    EXPECT_EQ(render(patch, 2'400, format(), block).channels, take.channels) << block;
  }
}

TEST_P(Loop, ASineThatFeedsItsOwnPhaseHearsItsLastFrame) {
  std::string patch = R"(
    /new /i instrument voices 40
    /new /i/osc sine freq 750
    /connect /i/osc /i/osc/phase 0.1
    /connect /i/osc /i/out/left 0.02
  )";
  for (int i = 0; i < 35; ++i) patch += "/note /i 60 1\n";
  double last = 0;
  std::vector<double> expected(300);
  for (std::size_t n = 0; n < expected.size(); ++n) {
    last = std::sin(2 * std::numbers::pi * (static_cast<double>(n) / 64 + 0.1 * last));
    expected[n] = 0.7 * last;
  }
  EXPECT_LT(largestError(render(patch, 300, format()).left(), [&](int n) { return expected[n]; }),
            2e-6);
}

}  // namespace
}  // namespace polebank::test
