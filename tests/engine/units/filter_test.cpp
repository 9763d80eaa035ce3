#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Ladder);
POLEBANK_TEST_ON_EVERY_TARGET(Svf);

using Complex = std::complex<double>;
constexpr int kRate = 48'000;
constexpr double kPi = std::numbers::pi;

Ringing ringingOf(const char* type, double cutoff, double q, const Format& format) {
  const auto frames = static_cast<Frame>(10 * format.rate / cutoff) + 64;
  const auto node = fmt::format("{} in 0.5 cutoff {} q {}", type, cutoff, q);
  return measureRinging(probe(node, frames, format), cutoff, format.rate);
}

Samples impulseResponse(const std::string& node, const Format& format, const char* output = "") {
  return probe(node + " in 1", 16'384, format, fmt::format("@{} /main/x/in 0", 1.0 / kRate),
               output);
}

std::string feedSine(double hertz, double amp) {
  return fmt::format("/new /main/s sine freq {} amp {}\n/connect /main/s /main/x\n", hertz, amp);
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

TEST_P(Ladder, NeverGrowsWithoutDrive) {
  for (int step = 1; step <= 24; ++step) {
    const Samples out =
        probe(fmt::format("ladder in 1 q 1e9 cutoff {}", step * 1000), 9'600, format());
    EXPECT_LT(peak(Sound(out).last(1'000)), peak(Sound(out).first(1'000))) << step << " kHz";
  }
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

TEST_P(Ladder, SingsByItselfWithDriveAndAHighQ) {
  for (const char* options : {"q 200 drive 0.5", "q 1000 drive 1", "q 1000 drive 100"}) {
    for (const double cutoff : {220, 1760, 7000}) {
      const Samples out =
          probe(fmt::format("ladder cutoff {} {}", cutoff, options), 4 * kRate, format());
      const double level = rms(Sound(out).last(kRate / 2));
      EXPECT_GT(level, 0.05) << options << " at " << cutoff;
      EXPECT_LT(level, 0.5);
      EXPECT_NEAR(rms(Sound(out).last(kRate).first(kRate / 2)) / level, 1, 0.01);
      EXPECT_NEAR(cents(Spectrum(out, kRate).strongestHertz(), cutoff), 0, 5);
    }
  }
  EXPECT_EQ(peak(probe("ladder q 90 drive 5", kRate, format())), 0);
}

TEST_P(Svf, IsTheBilinearTransformOfTheAnalogFilter) {
  for (const auto& [cutoff, q] : {std::pair{60.0, 0.5}, {1000, 8}, {18'000, 2}}) {
    const auto node = fmt::format("svf cutoff {} q {}", cutoff, q);
    for (const double hertz : {10.0, cutoff / 2, cutoff, 20'000.0}) {
      const Complex s(0, std::tan(kPi * hertz / kRate) / std::tan(kPi * cutoff / kRate));
      const std::array<std::pair<const char*, Complex>, 5> numerators{
          {{"lp", 1},
           {"bp", s / q},
           {"hp", s * s},
           {"notch", s * s + 1.0},
           {"ap", s * s - s / q + 1.0}}};
      for (const auto& [output, numerator] : numerators) {
        const Complex measured = responseAt(impulseResponse(node, format(), output), hertz, kRate);
        EXPECT_LT(std::abs(measured - numerator / (s * s + s / q + 1.0)), 2e-4)
            << node << ", " << output << " at " << hertz;
      }
    }
  }
}

TEST_P(Svf, RingsInTuneAtLowCutoffs) {
  const Ringing ringing = ringingOf("svf", 30, 200, format(96'000));
  EXPECT_NEAR(cents(ringing.hertz, 30), 0, 0.1);
  EXPECT_NEAR(ringing.q, 200, 2);
}

TEST_P(Svf, StaysBoundedWhenItsCutoffIsThrownAbout) {
  const std::string thrown = "/new /main/n noise\n/connect /main/n /main/x/pitch 120\n";
  EXPECT_LT(peak(probe("svf q 20", kRate, format(), thrown + feedSine(1000, 1))), 40);
}

}  // namespace
}  // namespace polebank::test
