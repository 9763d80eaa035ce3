#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Chance);

constexpr int kDraws = 6'000;

/// In rising order.
Samples drawsOf(const std::string& options, const Format& format) {
  const Samples out = probe("random " + options, 4 * kDraws, format,
                            feed("lfo freq 12000 shape square", "trigger"));
  Samples draws;
  for (int i = 0; i < kDraws; ++i) draws.push_back(out[4 * i + 1]);
  std::ranges::sort(draws);
  return draws;
}

std::vector<int> framesOfTriggers(Sound sound) {
  std::vector<int> frames;
  for (int at = firstAbove(sound, 0); at >= 0; at = firstAbove(sound, 0, at + 1))
    frames.push_back(at);
  return frames;
}

TEST_P(Chance, SpreadsItsValuesAsNamed) {
  const auto share = [](int n) { return (n + 0.5) / kDraws; };
  EXPECT_LT(largestError(drawsOf("low 2 high 3", format()), [&](int n) { return 2 + share(n); }),
            0.025);

  Samples octaves = drawsOf("low 100 high 1600 spread exp", format());
  for (float& each : octaves) each = std::log2(each / 100);
  EXPECT_LT(largestError(octaves, [&](int n) { return 4 * share(n); }), 0.1);

  const Samples bell = drawsOf("spread bell", format());
  EXPECT_NEAR(rms(bell), 1.0 / 3, 0.01);
  EXPECT_LE(peak(bell), 1);

  std::map<float, int> faces;
  for (const float each : drawsOf("low 1 high 6 spread whole", format())) ++faces[each];
  EXPECT_EQ(faces.size(), 6U);
  for (int face = 1; face <= 6; ++face) EXPECT_NEAR(faces[face], kDraws / 6.0, 100) << face;
}

TEST_P(Chance, HoldsOneValueForEachNote) {
  std::string text =
      "/new /i instrument voices 1\n/new /i/r random\n/new /i/v vca gain 0\n"
      "/connect /i/r /i/v\n/connect /i/note/gate /i/v/gain\n/connect /i/v /i/out/left\n";
  for (int i = 0; i < 5; ++i) text += fmt::format("@{} /note /i 60 1 0.02\n", i * 0.1);
  const Samples out = render(text, kRate / 2, format()).left();
  std::set<double> values;
  for (int i = 0; i < 5; ++i) {
    EXPECT_EQ(largestStep(between(out, i * 0.1 + 0.005, i * 0.1 + 0.019)), 0);
    values.insert(valueAt(out, i * 0.1 + 0.01));
  }
  EXPECT_EQ(values.size(), 5U);
}

TEST_P(Chance, MakesTriggersAsAPoissonProcess) {
  const auto frames = framesOfTriggers(probeFor(4, "random density 500", format(), "", "trigger"));
  EXPECT_NEAR(frames.size(), 2'000, 150);
  int longGaps = 0;
  for (std::size_t i = 1; i < frames.size(); ++i)
    longGaps += frames[i] - frames[i - 1] > kRate / 500 ? 1 : 0;
  EXPECT_NEAR(longGaps / 2'000.0, std::exp(-1), 0.035);
}

TEST_P(Chance, TriggersAtTheSameTimesAtEveryRate) {
  const auto usual = framesOfTriggers(probeFor(1, "random density 20", format(), "", "trigger"));
  ASSERT_GT(usual.size(), 8U);
  for (const int rate : kUsualRates) {
    const auto frames =
        framesOfTriggers(probeFor(1, "random density 20", format(rate), "", "trigger"));
    ASSERT_EQ(frames.size(), usual.size()) << rate;
    EXPECT_NEAR(frames.back() / static_cast<double>(rate),
                usual.back() / static_cast<double>(kRate), 5e-5);
  }
}

TEST_P(Chance, HeedsItsShareOfTriggers) {
  const auto heeded = [](double chance) {
    const Samples out = probe(fmt::format("random chance {}", chance), 4 * kDraws, format(),
                              feed("lfo freq 12000 shape square", "trigger"), "trigger");
    return std::accumulate(out.begin(), out.end(), 0.0);
  };
  EXPECT_EQ(heeded(0), 0);
  EXPECT_NEAR(heeded(0.3), 0.3 * kDraws, 120);
  EXPECT_EQ(heeded(1), kDraws);
}

}  // namespace
}  // namespace polebank::test
