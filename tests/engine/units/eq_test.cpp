#include <gmock/gmock.h>

#include "engine/dsp/eq_design.h"
#include "protocol/native/readback.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Eq);

using Sliders = std::array<double, 10>;
constexpr Sliders kCentres{31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16'000};

std::string graphic(const Sliders& sliders) {
  std::string node = "eq mode graphic";
  for (int i = 0; i < 10; ++i) node += fmt::format(" hz{} {}", std::floor(kCentres[i]), sliders[i]);
  return node;
}

TEST_P(Eq, PeakIsEquationF15) {
  for (const auto& [freq, gain, q] :
       {std::tuple{80.0, 12.0, 1.0}, {3000, -20, 4}, {15'000, 6, 2}}) {
    const double root = std::pow(10, gain / 40);
    const double gamma = std::tan(angleOf(freq / q) / 2);
    const auto half = [&](Complex z, double width) {
      return (1 + width) * z - 2 * std::cos(angleOf(freq)) + (1 - width) / z;
    };
    const Samples response =
        impulseResponse(fmt::format("eq freq {} gain {} q {}", freq, gain, q), format());
    for (const double hertz : {0.0, freq * 0.7, freq, freq * 1.2, 24'000.0}) {
      const Complex expected = half(zAt(hertz), gamma * root) / half(zAt(hertz), gamma / root);
      EXPECT_NEAR(missDb(response, hertz, expected), 0, 0.002) << freq << " at " << hertz;
      EXPECT_NEAR((eq::Section{eq::Mode::kPeak, freq, gain, q}.decibelsAt(hertz, kRate)),
                  decibels(std::abs(expected)), 1e-6);
    }
  }
}

TEST_P(Eq, WidthIsMeasuredHalfwayWhateverTheGain) {
  for (const double gain : {-18, 3, 24}) {
    const Samples response =
        impulseResponse(fmt::format("eq freq 400 q 2 gain {}", gain), format());
    for (const double side : {-100, 100}) {
      EXPECT_NEAR(missDb(response, std::hypot(400, 100) + side, 1), gain / 2, 0.01);
    }
  }
}

TEST_P(Eq, ShelvesHaveHalfTheirGainAtFreq) {
  for (const double gain : {-15, 9}) {
    for (const auto& [name, mode, full] : {std::tuple{"lowshelf", eq::Mode::kLowShelf, 0.0},
                                           {"highshelf", eq::Mode::kHighShelf, 24'000}}) {
      const Samples response = impulseResponse(
          fmt::format("eq mode {} freq 5000 gain {}", name, gain), format(), "", 512);
      EXPECT_NEAR(missDb(response, full, 1), gain, 0.002);
      EXPECT_NEAR(missDb(response, 5000, 1), gain / 2, 0.002);
      EXPECT_NEAR(missDb(response, 24'000 - full, 1), 0, 0.002);
      EXPECT_NEAR(missDb(response, 2000, 1),
                  (eq::Section{mode, 5000, gain}.decibelsAt(2000, kRate)), 0.002);
    }
  }
}

TEST(GraphicEq, PassesThroughItsSliders) {
  for (const int rate : {22'050, 44'100, 96'000}) {
    for (const Sliders& sliders : {Sliders{12, 12, 12, 12, 12, 12, 12, 12, 12, 12},
                                   Sliders{-24, 24, -24, 24, -24, 24, -24, 24, -24, 24},
                                   Sliders{3, -7, 0, 0, 11, 9, -2, -15, 0, 6}}) {
      const Samples response = impulseResponse(graphic(sliders), {.rate = rate}, "", 2 * rate);
      for (int i = 0; i < 10 && kCentres[i] < 0.45 * rate; ++i) {
        EXPECT_NEAR(decibels(std::abs(responseAt(response, kCentres[i], rate))), sliders[i], 0.02)
            << graphic(sliders) << " at " << kCentres[i] << " of " << rate;
      }
    }
  }
}

TEST(GraphicEq, IsSolvedForEveryWayOfPushingTheSlidersToTheirEnds) {
  for (const int rate : {44'100, 48'000}) {
    for (unsigned pattern = 0; pattern < 512; ++pattern) {  // the other half are their negatives
      Sliders sliders{};
      for (unsigned i = 0; i < 10; ++i) sliders[i] = (pattern >> i) % 2 == 0 ? 24 : -24;
      Sliders gains = sliders;
      eq::solveBands(gains, rate);
      for (int at = 0; at < 10; ++at) {
        double sum = 0;
        for (int i = 0; i < 10; ++i) {
          const eq::Section band{eq::Mode::kPeak, kCentres[i], gains[i], eq::kBandQ};
          sum += band.decibelsAt(kCentres[at], rate);
        }
        ASSERT_NEAR(sum, sliders[at], 0.001) << pattern << " at " << rate;
      }
    }
  }
}

/// The gain in dB of a sine of 1 kHz around a time.
double levelAt(const Samples& out, double seconds) {
  return decibels(rms(Sound(out).subspan(seconds * kRate - 48, 96)) * std::numbers::sqrt2);
}

TEST_P(Eq, SlidersRampWithoutMovingTheOtherBands) {
  const Samples out = probe("eq mode graphic gain -3", kRate, format(), feedSine(1000, 1) + R"(
    @0.1 /main/x/hz500 12 0.2
    @0.4 /main/x/hz1000 -10 0.2
    @0.7 /main/x/hz* 6)");
  EXPECT_NEAR(levelAt(out, 0.2), -3, 0.2);
  EXPECT_NEAR(levelAt(out, 0.39), -3, 0.01);
  EXPECT_NEAR(levelAt(out, 0.5), -8, 0.2);
  EXPECT_NEAR(levelAt(out, 0.69), -13, 0.01);
  EXPECT_NEAR(levelAt(out, 0.99), 3, 0.01);
}

TEST(GraphicEq, OneSliderRampsOnWhileAnotherIsSet) {
  const Samples out = probe("eq mode graphic", kRate, {}, feedSine(1000, 1) + R"(
    @0.1 /main/x/hz1000 20 0.8
    @0.3 /main/x/hz8000 6
    @0.5 /main/x/hz125 -6 0.01)");
  for (const double seconds : {0.29, 0.31, 0.49, 0.53, 0.89}) {
    EXPECT_NEAR(levelAt(out, seconds), 25 * (seconds - 0.1), 0.3) << seconds;
  }
}

TEST(GraphicEq, ReadsBackItsSlidersAndNotItsSections) {
  Studio studio;
  studio.send("/new /main/x eq mode graphic hz500 6\n/main/x/hz1000 -4 0.01");
  studio.play(1'000);
  Controller& controller = studio.engine().controller();
  controller.seek(1'000);
  const auto read = [&](const char* path) {
    return protocol::readValues(path, controller).at(0).arguments;
  };
  EXPECT_THAT(read("/main/x/hz1000"), testing::ElementsAre(protocol::Argument{-4.0F}));
  EXPECT_THAT(read("/main/x/hz2000"), testing::ElementsAre(protocol::Argument{0.0F}));
  const std::string dump = protocol::dumpPatch(controller.patch());
  EXPECT_THAT(dump, testing::HasSubstr("hz500 6 hz1000 -4"));
  EXPECT_THAT(dump, testing::Not(testing::HasSubstr("hz2000")));
  EXPECT_THAT(studio.refusalOf("/new /main/y eq hz500 6"), testing::HasSubstr("mode graphic"));
  studio.send("/new /main/y eq");
  EXPECT_NO_THROW(studio.send("/connect /main/x /main/y/hz500"));  // as a saved patch may
}

}  // namespace
}  // namespace polebank::test
