#include "analysis/fit_eq.h"

#include <gmock/gmock.h>

#include "engine/refusal.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using eq::Mode;
using testing::HasSubstr;
using testing::ThrowsMessage;

GainCurve sampled(const std::function<double(double)>& decibelsAt) {
  GainCurve curve;
  for (int i = 0; i <= 300; ++i) {
    const double hertz = 20 * std::pow(1000, i / 300.0);
    curve.push_back({hertz, decibelsAt(hertz)});
  }
  return curve;
}

/// Hills and a slope, which no bank of sections makes exactly.
double hills(double hertz) {
  const auto hill = [&](double centre, double octaves) {
    return std::exp(-std::pow(std::log2(hertz / centre) / octaves, 2));
  };
  return 6 * hill(90, 0.8) - 5 * hill(700, 0.5) + 4 * hill(3000, 0.4) -
         0.4 * std::log2(hertz / 1000);
}

/// What the patch does when it is played, less the curve.
GainCurve errorOf(const std::string& patch, GainCurve curve) {
  const auto score = patch + fmt::format("/main/eq/in 0.125\n@{} /main/eq/in 0", 1.0 / test::kRate);
  const test::Samples response = test::render(score, 16'384).right();
  GainCurve error;
  for (std::size_t i = 0; i < curve.size(); i += 4) {
    error.push_back({curve[i].x, test::missDb(response, curve[i].x, 0.125) - curve[i].y});
  }
  return error;
}

TEST(FitEq, FindsTheSectionsThatMadeACurve) {
  const Equaliser maker{
      test::kRate,
      -2,
      {{Mode::kLowShelf, 80, 5}, {Mode::kPeak, 600, -8, 2}, {Mode::kPeak, 5000, 4, 1}}};
  const GainCurve curve = sampled([&](double hertz) { return maker.decibelsAt(hertz); });
  for (const char* algorithm : {"greedy", "extrema"}) {
    const Equaliser found = fitEqualiser(curve, {.algorithm = algorithm}, test::kRate);
    ASSERT_EQ(found.sections.size(), 3U) << algorithm;
    EXPECT_NEAR(found.level, maker.level, 0.02);
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_EQ(found.sections[i].mode, maker.sections[i].mode);
      EXPECT_NEAR(found.sections[i].hertz / maker.sections[i].hertz, 1, 0.01);
      EXPECT_NEAR(found.sections[i].gain, maker.sections[i].gain, 0.02);
    }
  }
}

TEST(FitEq, PrintsAPatchThatPlaysTheCurve) {
  const GainCurve curve = sampled(hills);
  for (const auto& [algorithm, refines, limit] : {std::tuple{"greedy", true, 0.15},
                                                  {"greedy", false, 1},
                                                  {"extrema", true, 0.3},
                                                  {"extrema", false, 1}}) {
    FitRequest request;
    request.fit = {.algorithm = algorithm, .refines = refines};
    const std::string patch = fitCurve(curve, request).patch;
    const double rms = rootMeanSquare(errorOf(patch, curve));
    EXPECT_LT(rms, limit) << patch;
    EXPECT_NEAR(std::stod(patch.substr(patch.find("and ") + 4)), rms, 0.03) << patch;
  }
}

TEST(FitEq, KeepsToItsNumberOfSections) {
  for (const char* algorithm : {"greedy", "extrema"}) {
    for (const int most : {1, 2, 3}) {
      const FitOptions options{.algorithm = algorithm, .sections = most};
      EXPECT_LE(std::ssize(fitEqualiser(sampled(hills), options, test::kRate).sections), most);
    }
    const GainCurve flat = sampled([](double) { return 3; });
    EXPECT_TRUE(fitEqualiser(flat, {.algorithm = algorithm}, test::kRate).sections.empty());
  }
}

TEST(FitEq, FlattensAMeasurementWithoutUndoingItsSoundPressure) {
  FitRequest request;
  request.inverts = true;
  const std::string patch =
      fitCurve(sampled([](double f) { return 85 + hills(f); }), request).patch;
  EXPECT_THAT(patch, HasSubstr("mean level, 86.0 dB"));
  EXPECT_LT(std::abs(largestOf(errorOf(patch, sampled([](double f) { return 1 - hills(f); }))).y),
            0.3);
}

TEST(CurveTables, AreReadAsProgramsAndSpreadsheetsWriteThem) {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): the long tables take two lines
  for (const char* text :
       {"20.5 -3.5\n1000 0\n16000 2.25",
        "* Measured by REW\r\n* 1/3 octave, 48000 Hz\r\n* Freq(Hz) SPL(dB) Phase(degrees)\r\n"
        "20.500 -3.500 170.1\r\n1000.000 0.000 -3.2\r\n16000.000 2.250 -90\r\n",
        "frequency,raw,smoothed\n20.50,-3.5,1\n1000.00,0,1\n16000.00,2.25,1\n",
        "\xef\xbb\xbfsep=;\nRoom 2;;\nFrequenz (Hz);Pegel "
        "(dB)\n20,5;-3,5\n;;\n1.000;0\n16.000;2,25\n",
        "Frequency (Hz)\tLevel (dB)\n0\t-inf\n20,5\t\u22123,5\n1 000\t0\n16 000\t+2,25\n",
        "20,5 -3,5\n1000 0\n16000 2,25\n",
        "No,Phase,\"Gain, dB\",kHz\n1,9,\"2,25\",16\n2,9,0,1\n3,9,\"-3,5\",\"0,0205\"\n",
        "20.5 Hz  -3.5 dB  # the port\n1k 0dB\n1.6e1 kHz 2.25\n",
        "20.5, -3.5\n\"1,000\", 0\n16000, 2.25\n", "GraphicEQ: 20.5 -3.5; 1000 0; 16000 2.25"}) {
    const GainCurve curve = readCurve(text);
    ASSERT_EQ(curve.size(), 3U) << text;
    const std::array<Point, 3> expected{{{20.5, -3.5}, {1000, 0}, {16'000, 2.25}}};
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_NEAR(curve[i].x, expected.at(i).x, 1e-9) << text;
      EXPECT_EQ(curve[i].y, expected.at(i).y) << text;
    }
  }
  // NOLINTEND(bugprone-suspicious-missing-comma)
  EXPECT_EQ(readCurve("frequency,raw,target\n20,1,2\n40,3,4", {"Target", ""}).back().y, 4);
  EXPECT_EQ(readCurve("20 1 2\n40 3 4", {"3", ""}).back().y, 4);
  EXPECT_EQ(readCurve("500;1\n1.000;2", {"", "comma"}).back().x, 1000);
}

TEST(CurveTables, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, reason] : {std::pair{"", "no rows"},
                                     {"20 1\n", "at least two"},
                                     {"20,abc\n40,1\n80,1", "line 1: the level 'abc'"},
                                     {"#N/A,1,2\n40,1,2\n80,1,2", "line 1"},
                                     {"20 1\n40\n80 1", "line 2 has no level"},
                                     {"20 1\n40 nan\n80 1", "line 2: the level 'nan'"},
                                     {"20 1\n40 2\n20 3", "line 3 gives 20 Hz a second level"},
                                     {"-3 20\n1 40", "frequency comes first"},
                                     {"500;1\n1.000;2", "--decimal"},
                                     {"20;1,5\n40;1.5", "line 2: '1.5' does not fit"},
                                     {"Hz,dB\n20,1,5\n40,2,5", "decimal commas in quotes"}}) {
    const std::string table = text;
    EXPECT_THAT([&] { readCurve(table); }, ThrowsMessage<Refusal>(HasSubstr(reason))) << text;
  }
}

}  // namespace
}  // namespace polebank::analysis
