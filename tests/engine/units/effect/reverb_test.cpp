#include <algorithm>
#include <cmath>

#include "tests/engine/units/effect/room_meters.h"
#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Reverb);

std::string hallWith(const std::string& options) {
  return fmt::format(
      "/new /main/x reverb {}\n/connect /main/x/left /main/out/left\n/connect /main/x/right "
      "/main/out/right\n",
      options);
}

Take responseOf(const std::string& options, double seconds, const Format& format = {},
                const char* input = "in") {
  return render(hallWith(options) +
                    fmt::format("/main/x/{0} 1\n@{1:.9f} /main/x/{0} 0", input, 1.0 / format.rate),
                format.frames(seconds), format);
}

TEST(ReverbDecay, IsAsSetInEveryOctaveAtEverySizeAndRate) {
  struct Case {
    double decay;
    double size;
    int rate;
  };
  for (const auto [decay, size, rate] : {Case{0.6, 0.1, 48'000},
                                         {2, 0.5, 44'100},
                                         {1.5, 0.5, 96'000},
                                         {1, 0.3, 192'000},
                                         {4, 1, 48'000}}) {
    const Take take =
        responseOf(fmt::format("decay {} size {} damping 0", decay, size), decay, {.rate = rate});
    for (const double hertz : {250, 1'000, 4'000, 12'000}) {
      EXPECT_NEAR(reverberationTime(take.left(), hertz, rate) / decay, 1, 0.1)
          << decay << " s at " << hertz << " Hz";
    }
  }
}

TEST(ReverbDecay, IsShortenedAtHighFrequenciesByDampingAlikeAtEveryRate) {
  for (const int rate : kUsualRates) {
    const Take take = responseOf("decay 1.5 damping 0.5", 1.2, {.rate = rate});
    // The bands are narrow, or their slower, lower part would be measured.
    for (const double hertz : {1'000, 4'000}) {
      // In a time round the tank, the highs lose sqrt(20) times the decibels of the lows. A shelf
      // at 5 kHz parts them.
      constexpr double kRoundSeconds = 0.053;
      const double low = std::pow(1e-6, kRoundSeconds / 1.5);
      const double kept =
          std::lerp(low, std::pow(low, std::sqrt(20)), 1 / (1 + std::pow(5'000 / hertz, 2)));
      const double expected = -6 * kRoundSeconds / std::log10(kept);
      EXPECT_NEAR(reverberationTime(take.left(), hertz, rate, 8) / expected, 1, 0.15)
          << rate << " " << hertz;
    }
  }
}

TEST(ReverbTail, IsDenseAndItsSidesAreUnrelated) {
  for (const int rate : {44'100, 192'000}) {
    // The meter counts frames, and at the highest rate the largest size leaves some of them empty.
    for (const double size : {0.0, 0.5, rate == 44'100 ? 1.0 : 0.8}) {
      for (const char* input : {"in", "left"}) {
        const Take take = responseOf(fmt::format("size {}", size), 0.4, {.rate = rate}, input);
        EXPECT_GT(echoDensity(between(take.left(), 0.1, 0.12, rate)), 0.9)
            << rate << " " << size << " " << input;
        EXPECT_LT(std::abs(correlation(take.left(), take.right())), 0.1);
      }
    }
  }
}

TEST(ReverbTail, HasNoModeThatStandsOutMoreThanInNoise) {
  const Spectrum spectrum(responseOf("decay 6 damping 0", 3).left(), kRate);
  // A band is about one bin of the window wide, so its power varies as that of a complex Gaussian,
  // and the largest of 800 is likely to be 8 dB above the mean.
  constexpr int kWidth = 5;
  double strongest = 0;
  for (int hertz = 100; hertz < 4'100; hertz += kWidth) {
    strongest = std::max(strongest, spectrum.powerBetween(hertz, hertz + kWidth));
  }
  EXPECT_LT(10 * std::log10(strongest * 800 / spectrum.powerBetween(100, 4'100)), 10);
}

TEST_P(Reverb, GivesBackTheEnergyThatItTakesAtAnyDecay) {
  for (const double decay : {0.3, 2.0}) {
    const Take take = responseOf(fmt::format("decay {} damping 0", decay), 1, format());
    for (const Samples& side : take.channels)
      EXPECT_NEAR(decibels(rms(side) * std::sqrt(kRate)), 0, 1) << decay;
  }
}

TEST_P(Reverb, AnswersAfterItsPredelay) {
  const int first = firstAbove(responseOf("", 0.1, format()).left(), 0);
  EXPECT_LT(first, 0.005 * kRate);
  EXPECT_EQ(firstAbove(responseOf("predelay 0.25", 0.3, format()).left(), 0), first + kRate / 4);
}

TEST_P(Reverb, ChangesItsRoomWithoutAClick) {
  const Samples out =
      render(
          hallWith("") + feed("sine freq 200 amp 0") +
              "/main/to_in/amp 0.2 0.1 smooth\n@0.4 /main/x/size 0.9\n@0.41 /main/x/predelay 0.1",
          40'000, format())
          .left();
  const Spectrum spectrum(out, kRate);
  EXPECT_LT(10 * std::log10(spectrum.powerBetween(1'000, 20'000) / spectrum.powerBetween(100, 300)),
            -80);
}

TEST_P(Reverb, NeverGrowsHoweverItIsMoved) {
  const std::string text = hallWith("decay 1000 damping 0 motion 10") +
                           feed("lfo freq 9 amp 0.5", "size") + feed("noise amp 0.5") +
                           "@0.2 /main/to_in/amp 0";
  const Samples out = render(text, 2 * kRate, format()).left();
  EXPECT_GT(rms(between(out, 1.5, 2)), 0);
  EXPECT_LT(rms(between(out, 1.5, 2)), rms(between(out, 0.4, 0.6)));
}

TEST_P(Reverb, KeepsItsVoiceThroughThePredelayAndLeavesNothingToTheNext) {
  Studio studio(format());
  studio.send(R"(
    /new /i instrument voices 1
    /new /i/hall reverb decay 0.3 predelay 0.4
    /connect /i/note/gate /i/hall 0.5
    /connect /i/hall/left /i/out/left
    /note /i 60 1 0.005
    @0.5 /note /i 62 1 0.005)");
  const Samples out = studio.playSeconds(2.5).left();
  EXPECT_GT(peak(between(out, 0.4, 0.5)), 0.01);
  EXPECT_EQ(peak(between(out, 0.55, 0.9)), 0);
  EXPECT_GT(peak(between(out, 0.9, 1)), 0.01);
  EXPECT_EQ(studio.voices(), 0);
}

}  // namespace
}  // namespace polebank::test
