#include "tests/support/measure.h"
#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

constexpr std::string_view kSteadyTone = R"(x = Ringz.ar(\x.ar(0.1), 1000, 1000))";

TEST(PitchShiftUgen, MatchesScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(kSteadyTone,
                        {"PitchShift.ar(x, 0.02, 2, 0, 0)", "PitchShift.ar(x, 0.01, 9, 0, 0)",
                         R"(PitchShift.ar(x, 0.0123, \ratio.kr(0.75), 0, 0))"}),
       .changes = {{0.05, "ratio", 1.5}}},
      2e-4);
}

TEST(PitchShiftUgen, ScattersPitchAndTimeAsWidelyAsScsynths) {
  const Trial trial{textsOf(kSteadyTone, {"PitchShift.ar(x, 0.01, 2, 0.5, 0)",
                                          "PitchShift.ar(x, 0.01, 2, 0, 0.005)"}),
                    4};
  const std::vector<Take> theirs = trial.theirs();
  const std::vector<Take> ours = trial.ours();
  const auto powerIn = [](Sound sound, double low, double high) {
    double sum = 0;
    for (constexpr int kPart = 4096; sound.size() >= kPart; sound = sound.subspan(kPart / 4)) {
      sum += Spectrum(sound.first(kPart), kRate).powerBetween(low, high);
    }
    return sum;
  };
  for (std::size_t i = 0; i < ours.size(); ++i) {
    for (const double low : {1000, 2000}) {
      const double ratio = powerIn(ours[i].channels[0], low, low + 1000) /
                           powerIn(theirs[i].channels[0], low, low + 1000);
      EXPECT_NEAR(decibels(ratio) / 2, 0, 1.5) << trial.texts[i] << " from " << low << " Hz";
    }
  }
}

}  // namespace
}  // namespace polebank::test
