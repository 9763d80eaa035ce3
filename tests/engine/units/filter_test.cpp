#include "engine/units/catalog.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Svf);
POLEBANK_TEST_ON_EVERY_TARGET(Filters);

TEST_P(Filters, RingInTuneAtQ200) {
  for (const std::string& filter : resonantFilters()) {
    for (const double cutoff : {30, 110, 440, 1500, 3000, 4500, 6000}) {
      EXPECT_NEAR(cents(ringingOf(filter, cutoff, 200, format()).hertz, cutoff), 0, 10)
          << filter << " at " << cutoff;
    }
    EXPECT_NEAR(ringingOf(filter, 100, 20, format()).q, 20, 0.5) << filter;
  }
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

TEST_P(Svf, ChamberlinAndDutilleuxMatchEquations230To246) {
  for (const auto& [cutoff, q] : {std::pair{100.0, 1.0}, {6000, 200}, {16'000, 4}, {20'000, 0.5}}) {
    const double qq = 1 / q;
    const double ff = std::min(2 * std::sin(angleOf(cutoff) / 2), 0.15 * qq * qq - qq + 2);
    for (const bool isDutilleux : {false, true}) {
      const auto node = fmt::format("svf model {} cutoff {} q {}",
                                    isDutilleux ? "dutilleux" : "chamberlin", cutoff, q);
      for (const double hertz : {cutoff / 2, cutoff}) {
        const Complex z = zAt(hertz);
        const Complex poles = z * z + (ff * ff + ff * qq - 2) * z + (1 - ff * qq);
        const Complex high = (z - 1.0) * (z - 1.0) / poles;
        const Complex band = qq * ff * z * (z - 1.0) / poles;
        const Complex low = ff * ff * z / poles;
        for (const auto& [output, expected] : {std::pair{"lp", isDutilleux ? low * z : low},
                                               {"bp", band},
                                               {"hp", high},
                                               {"notch", low + high},
                                               {"ap", low + high - band}}) {
          const Samples response = impulseResponse(node, format(), output, 6'000);
          EXPECT_LT(std::abs(responseAt(response, hertz, kRate) - expected),
                    1e-3 * std::max(1.0, std::abs(expected)))
              << node << ", " << output << " at " << hertz;
        }
      }
    }
  }
}

TEST_P(Svf, VariantHasThePolesOfEquation312) {
  for (const auto& [cutoff, q] : {std::pair{100.0, 0.6}, {6000, 200}, {7000, 1}, {21'000, 1}}) {
    const double alpha = 1 / std::sqrt(4 * q * q - 1);
    const double t = std::min(2 * std::sin(angleOf(cutoff) / 2) / std::hypot(1, alpha),
                              2 * (std::hypot(1, alpha) - alpha));
    const auto node = fmt::format("svf model variant cutoff {} q {}", cutoff, q);
    const Samples low = impulseResponse(node, format(), "lp", 6'000);
    const Samples all = impulseResponse(node, format(), "ap", 6'000);
    for (const double hertz : {0.0, cutoff / 2, cutoff, 20'000.0}) {
      const Complex z = zAt(hertz);
      const Complex poles = z * z + (t * t + 2 * alpha * t - 2) * z + std::pow(1 - alpha * t, 2);
      EXPECT_NEAR(missDb(low, hertz, t * t * (1 + alpha * alpha) / poles), 0, 0.02) << node;
      EXPECT_NEAR(missDb(all, hertz, 1), 0, 0.02) << node;
    }
  }
}

TEST_P(Filters, PolygonHasTheAnalogPolesAndThinsAsItsCriticalGainSays) {
  for (int n = 3; n <= 8; ++n) {
    // Of the polygon about -1, the corner whose ray has a Q of 5.
    const Complex ray = std::polar(1.0, kPi / 2 + std::asin(0.1));
    const double radius = ray.imag() / std::imag(ray * std::polar(1.0, -kPi / n));
    const Samples response =
        impulseResponse(fmt::format("polygon stages {} q 5", n), format(), "", 2'048);
    for (const double hertz : {0, 500, 1000, 1500}) {
      const Complex s = warped(hertz, 1000) * std::tan(kPi / n);
      EXPECT_NEAR(missDb(response, hertz, 1.0 / (std::pow(1.0 + s, n) + std::pow(radius, n))), 0,
                  0.02);
    }
    const Samples step =
        probe(fmt::format("polygon stages {} in 1 cutoff 12000 q 1000", n), 24'000, format());
    EXPECT_NEAR((1 / step.back() - 1) * std::pow(std::cos(kPi / n), n), 1, 0.003) << n;
  }
}

TEST_P(Filters, WiseIsALoopOfTwoAllpasses) {
  for (const auto& [cutoff, q] : {std::pair{100.0, 0.5}, {9000, 30}}) {
    const double c = 2 * std::sin(angleOf(cutoff) / 2) - 1;
    const double k = (2 * q - 1) / (2 * q + 1);
    const auto node = fmt::format("wise cutoff {} q {}", cutoff, q);
    const Samples low = impulseResponse(node, format(), "lp", 4'096);
    const Samples band = impulseResponse(node, format(), "bp", 4'096);
    for (const double hertz : {cutoff / 4, cutoff, 20'000.0}) {
      const Complex z = zAt(hertz);
      const Complex allpass = (c * z + 1.0) / (z + c);
      const Complex loop = 1.0 + k * allpass * allpass / z;
      EXPECT_NEAR(missDb(low, hertz, (1 + k) * std::pow((1.0 + allpass) / 2.0, 2) / loop), 0, 0.02);
      EXPECT_NEAR(missDb(band, hertz, (1 - k) * (1.0 - allpass * allpass) / 2.0 / loop), 0, 0.02);
    }
  }
}

TEST_P(Filters, ResonatorKeepsItsBandwidthAndItsGain) {
  for (const char* model : {"circle1", "circle2", "x"}) {
    for (const double freq : {60, 1000, 15'000}) {
      const auto node = fmt::format("resonator model {} freq {} bandwidth 20", model, freq);
      const Samples response = impulseResponse(node, format(), "", 8'192);
      const double middle = std::hypot(freq, 10);  // the edges' geometric mean is the peak
      EXPECT_NEAR(missDb(response, freq, 1), 0, 0.02) << node;
      EXPECT_NEAR(missDb(response, middle - 10, std::sqrt(0.5)), 0, 0.05) << node;
      EXPECT_NEAR(missDb(response, middle + 10, std::sqrt(0.5)), 0, 0.05) << node;
    }
  }
}

TEST_P(Filters, ResonatorsRatioIsTheLocalCosineOfAppendixD) {
  for (const auto& [freq, ratio] : {std::pair{440.0, 2.0}, {4000, 1.06}, {4000, 0.5}}) {
    const auto node = fmt::format("resonator freq {} ratio {} bandwidth 1", freq, ratio);
    const double cosine = 1 + ratio * ratio * (std::cos(angleOf(freq)) - 1);
    const double expected = std::acos(cosine) / angleOf(1);
    const Ringing ringing =
        measureRinging(impulseResponse(node, format(), "", 1'024), expected, kRate);
    EXPECT_NEAR(cents(ringing.hertz, expected), 0, 0.05) << node;
  }
}

TEST_P(Filters, AllpassLagsAQuarterOfACycleAStage) {
  for (const int stages : {1, 6}) {
    const Samples response =
        impulseResponse(fmt::format("allpass cutoff 700 stages {}", stages), format(), "", 1'024);
    for (const double hertz : {0, 200, 700, 9000}) {
      const Complex s = warped(hertz, 700);
      const Complex expected = std::pow((1.0 - s) / (1.0 + s), stages);
      EXPECT_LT(std::abs(responseAt(response, hertz, kRate) - expected), 1e-4);
    }
  }
  EXPECT_EQ(Studio().refusalOf("/new /main/x allpass stages 2.5"),
            "stages must be a whole number, not 2.5");
}

/// Plays `node` on a square wave, with a square wave on its input `thrown` for the first 40 ms.
Samples throwAbout(const std::string& node, std::string_view output, double feedHertz,
                   const std::string& thrown, double hertz, double depth) {
  const auto score = fmt::format(R"(
    /new /main/feed lfo shape square freq {0}
    /new /main/throw lfo shape square freq {1}
    /connect /main/feed /main/x
    /connect /main/throw /main/x/{2} {3}
    @0.04 /disconnect /main/throw /main/x/{2})",
                                 feedHertz, hertz, thrown, depth);
  return probe(node, 4'800, {}, score, std::string(output));
}

TEST(Modulation, NeverPassesTheCeilingAndLeavesNoTrace) {
  std::vector<std::pair<std::string, double>> nodes;
  for (const std::string& filter : resonantFilters()) {
    for (const double q : {0.5, 3.0, 20.0}) {
      nodes.emplace_back(fmt::format("{} cutoff 4000 q {}", filter, q), q);
    }
  }
  for (const char* node :
       {"resonator model circle1 bandwidth 200", "resonator model circle2 bandwidth 200",
        "resonator model x bandwidth 200", "allpass stages 12", "eq gain -30",
        "eq mode highshelf gain -30", "ladder cutoff 4000 drive 0.01"}) {
    nodes.emplace_back(node, 1);
  }
  for (const auto& [node, q] : nodes) {
    const auto& outputs = findUnitType(node.substr(0, node.find(' '))).outputs;
    std::size_t turn = 0;
    for (const double hertz : {100, 1500, 4000, 8000, 12'000, 23'900}) {
      const std::string_view output = outputs[turn++ % outputs.size()].name;
      const Samples calm = throwAbout(node, output, hertz / 2, "pitch", hertz, 0);
      for (const double depth : {12, 200}) {
        const Samples out = throwAbout(node, output, hertz / 2, "pitch", hertz, depth);
        EXPECT_LE(peak(out), std::max(10.0, 10 * q)) << node << ", " << output << " at " << hertz;
        EXPECT_LT(largestDifference(Sound(out).last(200), Sound(calm).last(200)), 1e-3)
            << node << ", " << output << " at " << hertz;
      }
    }
  }
}

TEST(Modulation, OfQAndCutoffTogetherIsBoundedToo) {
  const std::string thrown = R"(
    /new /main/n noise
    /new /main/pump lfo shape square freq 2000
    /connect /main/n /main/x
    /connect /main/pump /main/x/q 1000
    /connect /main/pump /main/x/cutoff )";
  for (const std::string& filter : resonantFilters()) {
    for (const char* depth : {"0", "500", "1e6"}) {
      EXPECT_LE(peak(probe(filter + " q 0", 9'600, {}, thrown + depth)), 10'000) << filter;
    }
  }
}

TEST_P(Filters, AreLinearFarBeyondFullScale) {
  for (const std::string& filter : resonantFilters()) {
    const Samples quiet = probe(filter + " q 5 in 1", 256, format());
    const Samples loud = probe(filter + " q 5 in 4096", 256, format());
    EXPECT_EQ(largestError(loud, [&](int n) { return quiet[n] * 4096.0; }), 0) << filter;
  }
}

TEST_P(Filters, DoNotDependOnTheBlockSize) {
  std::vector<std::string> nodes = resonantFilters();
  nodes.insert(nodes.end(), {"ladder control q q 300", "ladder control gain q 30 level 0.01",
                             "resonator", "allpass", "eq gain 6", "eq mode lowshelf gain 6",
                             "eq mode graphic hz500 6", "string strings 3 sustain 0.1"});
  for (const std::string& node : nodes) {
    // One voice is thrown about and driven for a while, and the other is left alone.
    std::string score = fmt::format(R"(
      /new /i instrument voices 2
      /new /i/n noise
      /new /i/x {}
      /new /i/some vca gain 0
      /connect /i/n /i/x
      /connect /i/x /i/out 0.001
      /connect /i/n /i/some
      /connect /i/note/pitch /i/some/gain 0
      /connect /i/some /i/x/pitch
      /note /i 69 1
      @0.001 /note /i 81 1
      @0.003 /connect /i/note/pitch /i/some/gain 10
      @0.011 /connect /i/note/pitch /i/some/gain 0
    )",
                                    node);
    if (node.starts_with("ladder")) {
      score += "/connect /i/some /i/x/drive\n/connect /i/x/hp /i/out 0.001\n@0.02 /i/x/drive 1";
    }
    const Samples whole = render(score, 1'200, format()).left();
    EXPECT_GT(peak(whole), 0) << node;
    EXPECT_EQ(largestDifference(whole, render(score, 1'200, format(), 7).left()), 0) << node;
  }
}

}  // namespace
}  // namespace polebank::test
