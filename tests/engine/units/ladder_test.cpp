#include <algorithm>

#include "engine/dsp/ladder_design.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Ladder);

/// A ladder as the thesis prints it: stages (1 + p) (1 + z0 / z) / (1 + p / z) and a delay.
struct Printed {
  const char* model;
  int stages;
  int zeros;
  double z01;
  double z00;

  [[nodiscard]] Complex forward(double p, Complex z) const {
    return std::pow((1 + p) / (1.0 + p / z), stages) * std::pow(1.0 + (z01 + z00 * p) / z, zeros);
  }

  /// The p for which the loop is real and negative at `hertz`, from above.
  [[nodiscard]] double tuning(double hertz) const {
    const Complex z = zAt(hertz);
    double p = -1 + angleOf(hertz);
    for (int halvings = 2; halvings < 40; ++halvings) {
      const double step = std::ldexp(angleOf(hertz), -halvings);
      while (std::imag(forward(p - step, z) / z) < 0) p -= step;
    }
    return p;
  }
};

constexpr std::array<Printed, 6> kPrinted{{{"x1", 4, 4, 0.3569, -0.07429},
                                           {"x1three", 3, 3, 0.154993, -0.0632325},
                                           {"compromise", 4, 4, 0.3, 0},
                                           {"bilinear", 4, 4, 1, 0},
                                           {"backward", 4, 4, 0, 0},
                                           {"polezero", 4, 3, 1, 0}}};

/// Of the gain for infinite Q, over the whole tuning range.
double spreadOfCriticalGain(const ladder::Stages& stages) {
  std::vector<double> gains;
  for (int i = 0; i <= 16; ++i) gains.push_back(findThreshold(stages, 0.001 + 0.03 * i).gain);
  const auto [least, most] = std::ranges::minmax(gains);
  return most - least;
}

/// Where a function with one valley is least, by the golden section.
double leastOf(const std::function<double(double)>& function, double low, double high) {
  double x = low + (high - low) / std::numbers::phi;
  double atX = function(x);
  for (int i = 0; i < 17; ++i) {
    const double mirrored = low + high - x;
    const double atMirrored = function(mirrored);
    if (atMirrored < atX) {
      (mirrored < x ? high : low) = x;
      x = mirrored;
      atX = atMirrored;
    } else {
      (mirrored < x ? low : high) = mirrored;
    }
  }
  return x;
}

TEST(Thesis, X1sCriticalGainVariesByAThousandthAndTheCompromisesByAHalf) {
  EXPECT_NEAR(spreadOfCriticalGain(design(ladder::Model::kX1).stages), 0.001, 0.0002);
  // The thesis gives the Compromise's stages gain 1 at DC.
  const double spread = spreadOfCriticalGain(design(ladder::Model::kCompromise).stages);
  EXPECT_NEAR(spread * std::pow(1.3, 4), 0.5, 0.05);
}

TEST(Thesis, BilinearWithDelayTunesAsTwiceTheSineOfHalfTheAngle) {
  for (const double frequency : {0.0005, 0.01, 0.1, 0.3, 0.45}) {
    const double p = findThreshold(design(ladder::Model::kBilinear).stages, frequency).g - 1;
    EXPECT_NEAR(p, 2 * std::sin(kPi * frequency) - 1, 1e-10);
  }
}

TEST(Thesis, FlatteningTheCriticalGainFindsX1sZerosAgain) {
  const auto spread = [](double z01, double z00) {
    return spreadOfCriticalGain(
        {.zeroAtDc = static_cast<float>(z01 - z00), .zeroSlope = static_cast<float>(z00)});
  };
  const auto bestFor = [&](double z00) {
    return leastOf([&](double z01) { return spread(z01, z00); }, 0.25, 0.45);
  };
  const double z00 = leastOf([&](double z) { return spread(bestFor(z), z); }, -0.2, 0);
  EXPECT_NEAR(z00, -0.07429, 0.001);
  EXPECT_NEAR(bestFor(z00), 0.3569, 0.001);
}

TEST(LadderModels, MatchTheirTransferFunctions) {
  for (const Printed& printed : kPrinted) {
    for (const auto& [cutoff, q] : {std::pair{30.0, 2.0}, {600, 200}, {6000, 200}, {6000, 0.5}}) {
      const double p = printed.tuning(cutoff);
      const double critical =
          &printed == kPrinted.data() ? 0.95346 : 1 / std::abs(printed.forward(p, zAt(cutoff)));
      const double c = printed.stages * std::tan(kPi / printed.stages) / 2;
      const double k = critical * (1 - c / (q + c - 0.5));
      const auto node = fmt::format("ladder model {} cutoff {} q {}", printed.model, cutoff, q);
      const Samples response = impulseResponse(node, {}, "", 4 * kRate * (q + 4) / cutoff);
      for (const double hertz : {cutoff / 4, cutoff * 0.99, cutoff, cutoff * 3}) {
        const Complex forward = printed.forward(p, zAt(hertz));
        const Complex expected = forward / printed.forward(p, 1) / (1.0 + k * forward / zAt(hertz));
        EXPECT_NEAR(missDb(response, hertz, expected), 0, 0.1) << node << " at " << hertz;
      }
    }
  }
}

TEST_P(Ladder, TptIsTheBilinearTransformAtEveryOutput) {
  for (const auto& [cutoff, q] : {std::pair{200.0, 0.5}, {6000, 200}}) {
    const auto node = fmt::format("ladder model tpt cutoff {} q {}", cutoff, q);
    for (const auto& [output, highs, lows, gain] : {std::tuple{"out", 0, 4, 1.0},
                                                    {"lp2", 0, 2, 1},
                                                    {"bp", 2, 2, 4},
                                                    {"bp2", 1, 1, 2},
                                                    {"hp", 4, 0, 1},
                                                    {"hp2", 2, 0, 1}}) {
      const Samples response = impulseResponse(node, format(), output, 6'000);
      for (const double hertz : {cutoff / 3, cutoff, cutoff * 3}) {
        const Complex s = warped(hertz, cutoff);
        const Complex loop = 1.0 + 4 * (1 - 2 / (q + 1.5)) / std::pow(1.0 + s, 4);
        const Complex expected = gain * std::pow(s, highs) / std::pow(1.0 + s, highs + lows) / loop;
        EXPECT_NEAR(missDb(response, hertz, expected), 0, 0.02) << output << " at " << hertz;
      }
    }
  }
}

TEST(LadderModels, TapsPassTheirBandsAtGainOneAndHaveTheirSlopes) {
  for (const char* model : kLadderModels) {
    const int poles = std::string_view(model) == "x1three" ? 3 : 4;
    const auto gainDb = [&](const char* output, double cutoff, double hertz) {
      const auto node = fmt::format("ladder model {} cutoff {}", model, cutoff);
      return missDb(impulseResponse(node, {}, output, 1'024), hertz, 1);
    };
    EXPECT_NEAR(gainDb("lp2", 5000, 0), 0, 0.01) << model;
    EXPECT_NEAR(gainDb("hp2", 5000, 24'000), 0, 0.01) << model;
    EXPECT_NEAR(gainDb("hp2", 5000, 200) - gainDb("hp2", 5000, 100), 12, 0.1) << model;
    for (const double hertz : {1000, 5000, 24'000}) {
      EXPECT_NEAR(gainDb("hp", 5000, hertz), gainDb("hp2", 5000, hertz) * poles / 2, 0.02) << model;
    }
    for (const char* output : {"bp", "bp2"}) {
      double most = -100;
      for (const double hertz : {400, 500, 570, 700, 900, 1000}) {
        most = std::max(most, gainDb(output, 1000, hertz));
      }
      EXPECT_NEAR(most, 0, 0.1) << model << " " << output;
    }
  }
}

TEST(LadderModels, NeverGrowWithoutDrive) {
  for (const char* model : kLadderModels) {
    for (int step = 1; step <= 24; ++step) {
      const auto node = fmt::format("ladder model {} in 1 q 1e9 cutoff {}", model, step * 1000);
      const Samples out = probe(node, 9'600);
      EXPECT_LT(peak(Sound(out).last(1'000)), peak(Sound(out).first(1'000))) << node;
    }
  }
}

TEST_P(Ladder, RingsAtItsCutoff) {
  for (int step = 0; step <= 40; ++step) {
    const double cutoff = 30 * std::pow(16'000.0 / 30, step / 40.0);
    EXPECT_NEAR(cents(ringingOf("ladder", cutoff, 1000, format()).hertz, cutoff), 0, 3) << cutoff;
  }
  for (const int rate : {44'100, 96'000}) {
    EXPECT_NEAR(cents(ringingOf("ladder", 3000, 1000, format(rate)).hertz, 3000), 0, 3) << rate;
  }
}

TEST_P(Ladder, HasTheQItIsGiven) {
  for (const double q : {5, 10, 20, 50, 100}) {
    for (const double cutoff : {30, 100, 440, 1000, 2000, 4000, 6000, 8000}) {
      EXPECT_NEAR(ringingOf("ladder", cutoff, q, format()).q / q, 1, 0.12)
          << cutoff << " Hz, q " << q;
    }
  }
}

TEST_P(Ladder, FollowsTheAnalogLadderWellBelowNyquist) {
  for (const double q : {0.5, 2.0, 10.0}) {
    const Samples response = impulseResponse(fmt::format("ladder cutoff 150 q {}", q), format());
    for (const double hertz : {0, 40, 140, 300, 1200}) {
      const Complex analog = 1.0 / (std::pow(Complex(1, hertz / 150), 4) + 4 * (1 - 2 / (q + 1.5)));
      EXPECT_NEAR(decibels(std::abs(responseAt(response, hertz, kRate) / analog)), 0, 0.35)
          << hertz << " Hz, q " << q;
    }
  }
}

TEST_P(Ladder, PassesDcAtGainOneAtEveryCutoff) {
  for (const double cutoff : {100, 2000, 12'000, 30'000}) {
    EXPECT_NEAR(probe(fmt::format("ladder in 1 cutoff {}", cutoff), 9'600, format()).back(), 1,
                1e-4);
  }
}

TEST_P(Ladder, IsRetunedOnTheVeryFrame) {
  const Samples out =
      probe("ladder in 1 cutoff 0", 200, format(), "@0.002104167 /main/x/cutoff 9000");
  EXPECT_EQ(firstAbove(out, 0), 101);
}

TEST_P(Ladder, DriveAddsOddHarmonicsAndKeepsTheLevel) {
  const auto drive = [](double amount) {
    const auto node = fmt::format("ladder cutoff 20000 drive {}", amount);
    return probe(node, Spectrum::kFrames, format(), feedSine(101.3, 1));
  };
  EXPECT_LT(decibels(Spectrum(drive(0), kRate).amplitudeAt(3 * 101.3)), -130);
  for (const double amount : {1, 10, 100}) {
    const Samples out = drive(amount);
    const std::vector<double> ideal = idealHarmonics(
        [=](double t) {
          const double x = std::sin(2 * kPi * t);
          return x * std::sqrt((1 + amount * amount) / (1 + amount * amount * x * x));
        },
        5);
    const Spectrum spectrum(out, kRate);
    for (int n = 1; n <= 5; ++n) EXPECT_NEAR(spectrum.amplitudeAt(n * 101.3), ideal[n], 2e-3) << n;
  }
}

TEST(LadderDrive, SingsByItselfWithDriveAndAHighQ) {
  for (const char* options : {"q 200 drive 0.5", "q 1000 drive 1", "q 1000 drive 100"}) {
    for (const double cutoff : {220, 1760, 7000}) {
      const Samples out = probe(fmt::format("ladder cutoff {} {}", cutoff, options), 4 * kRate);
      const double level = rms(Sound(out).last(kRate / 2));
      EXPECT_GT(level, 0.05) << options << " at " << cutoff;
      EXPECT_LT(level, 0.5);
      EXPECT_NEAR(rms(Sound(out).last(kRate).first(kRate / 2)) / level, 1, 0.01);
      EXPECT_NEAR(cents(Spectrum(out, kRate).strongestHertz(), cutoff), 0, 5);
    }
  }
  EXPECT_EQ(peak(probe("ladder q 90 drive 5", kRate)), 0);
}

TEST(LadderDrive, AliasesFarLessThanASaturatorAtThePlainRate) {
  for (const auto& [hertz, drive, limit] :
       {std::tuple{1003.0, 10.0, -120.0}, {1003, 100, -54}, {4703, 4, -100}, {4703, 10, -56}}) {
    Samples plain(Spectrum::kFrames);
    for (int n = 0; n < Spectrum::kFrames; ++n) {
      const double x = std::sin(angleOf(hertz) * n);
      plain[n] = static_cast<float>(x / std::sqrt(1 + drive * drive * x * x));
    }
    const auto node = fmt::format("ladder cutoff 20000 drive {}", drive);
    const double alias =
        Spectrum(probe(node, Spectrum::kFrames, {}, feedSine(hertz, 1)), kRate).worstAliasDb(hertz);
    EXPECT_LT(alias, limit) << node << " at " << hertz;
    EXPECT_LT(alias, Spectrum(plain, kRate).worstAliasDb(hertz) - 20);
  }
}

TEST_P(Ladder, DriveComesAndGoesWithoutAClick) {
  const Samples plain = probe("ladder cutoff 3000", 4'800, format(), feedSine(200, 1));
  const Samples out = probe("ladder cutoff 3000", 4'800, format(),
                            feedSine(200, 1) + "@0.021 /main/x/drive 0.001\n@0.05 /main/x/drive 0");
  EXPECT_LT(largestStep(out), 1.1 * largestStep(plain));
  EXPECT_GT(largestDifference(out, plain), 0.01);
  EXPECT_EQ(largestDifference(Sound(out).last(2'000), Sound(plain).last(2'000)), 0);
}

TEST(AmplitudeControl, SingsAPureToneAtItsLevel) {
  for (const char* model : kLadderModels) {
    for (const auto& [control, cutoff] : {std::pair{"q", 7013.0}, {"gain", 223}}) {
      const auto node = fmt::format("ladder model {} control {} cutoff {} q 200 level 0.3", model,
                                    control, cutoff);
      const Spectrum spectrum(probe(node, 5 * kRate / 2), kRate);
      EXPECT_NEAR(spectrum.amplitudeAt(cutoff), 0.3, 0.003) << node;
      EXPECT_LT(decibels(spectrum.amplitudeAt(3 * cutoff) / 0.3), -80) << node;
      EXPECT_LT(spectrum.worstAliasDb(cutoff), -100) << node;
    }
  }
  EXPECT_EQ(peak(probe("ladder control q q 199", 4'800)), 0);
}

TEST_P(Ladder, GainControlTurnsAllDownAndQControlOnlyThePeak) {
  const auto play = [&](const char* control) {
    const std::string tones =
        feedSine(1000, 0.5) + "/new /main/t sine freq 4000 amp 0.5\n/connect /main/t /main/x";
    return Spectrum(probe(fmt::format("ladder q 50 control {}", control), 60'000, format(), tones),
                    kRate);
  };
  const Spectrum plain = play("none");
  const Spectrum gain = play("gain");
  const Spectrum q = play("q");
  EXPECT_GT(plain.amplitudeAt(1000), 3);
  EXPECT_NEAR(gain.amplitudeAt(1000), 0.5, 0.01);
  EXPECT_NEAR(q.amplitudeAt(1000), 0.5, 0.01);
  EXPECT_LT(decibels(gain.amplitudeAt(4000) / plain.amplitudeAt(4000)), -15);
  EXPECT_NEAR(decibels(q.amplitudeAt(4000) / plain.amplitudeAt(4000)), 0, 0.1);
}

}  // namespace
}  // namespace polebank::test
