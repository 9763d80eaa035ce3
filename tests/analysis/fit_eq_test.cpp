#include "analysis/fit_eq.h"

#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "engine/refusal.h"
#include "tests/analysis/curves.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

InputFile fileOf(const GainCurve& curve) {
  InputFile file{"curve.txt", ""};
  for (const Point& point : curve) file.bytes += fmt::format("{:.4f} {:.4f}\n", point.x, point.y);
  return file;
}

FitRequest inverting() {
  FitRequest request;
  request.target.inverts = true;
  return request;
}

/// The gain from one of the patch's first nodes to an output.
double playedAt(const std::string& patch, const char* node, int output, double hertz) {
  const auto strike = fmt::format("{0}/in 0.125\n@{1} {0}/in 0", node, 1.0 / test::kRate);
  return test::missDb(test::render(patch + strike, 8'192).channels.at(output), hertz, 0.125);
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

TEST(FitEq, PrintsAPatchThatPlaysTheCurve) {
  const GainCurve curve = sampled(hills);
  for (const auto& [algorithm, refines, limit] : {std::tuple{"greedy", true, 0.15},
                                                  {"greedy", false, 1},
                                                  {"extrema", true, 0.3},
                                                  {"extrema", false, 1}}) {
    FitRequest request;
    request.fit = {.algorithm = algorithm, .refines = refines};
    const std::string patch = fitEq({fileOf(curve)}, request).patch;
    const double rms = rootMeanSquare(errorOf(patch, curve));
    EXPECT_LT(rms, limit) << patch;
    EXPECT_NEAR(std::stod(patch.substr(patch.find("and ") + 4)), rms, 0.03) << patch;
  }
}

TEST(FitEq, FlattensAMeasurementWithoutUndoingItsSoundPressure) {
  const std::string patch =
      fitEq({fileOf(sampled([](double f) { return 85 + hills(f); }))}, inverting()).patch;
  EXPECT_THAT(patch, HasSubstr("mean level, 86.0 dB"));
  EXPECT_LT(std::abs(largestOf(errorOf(patch, sampled([](double f) { return 1 - hills(f); }))).y),
            0.3);
}

TEST(FitEq, DoesNotTryToLiftSilence) {
  const auto sound = [](double f) { return 80 + hills(f); };
  FitRequest shortened = inverting();
  shortened.target.to = 15'000;
  const std::string wanted = fitEq({fileOf(sampled(sound))}, shortened).patch;
  const FitResult result =
      fitEq({fileOf(sampled([&](double f) { return f > 15'000 ? -200 : sound(f); }))}, inverting());
  EXPECT_THAT(result.messages, ElementsAre(HasSubstr("silence, at 13 of its points")));
  for (const double hertz : {90, 700, 3'000, 14'000, 20'000}) {
    EXPECT_NEAR(playedAt(result.patch, "/main/eq", 0, hertz),
                playedAt(wanted, "/main/eq", 0, hertz), 0.2);
  }
}

TEST(FitEq, LimitsItsBoostUnlessTold) {
  const InputFile hill =
      fileOf(sampled([](double f) { return 18 * std::exp(-std::pow(std::log2(f / 3'000), 2)); }));
  const FitResult held = fitEq({hill}, {});
  EXPECT_THAT(held.messages, testing::Contains(HasSubstr("boost is held to 12 dB")));
  EXPECT_NEAR(playedAt(held.patch, "/main/eq", 0, 3'000), 11.5, 0.51);
  FitRequest request;
  request.fit.mostBoost = 20;
  EXPECT_NEAR(playedAt(fitEq({hill}, request).patch, "/main/eq", 0, 3'000), 18, 0.3);
}

TEST(FitEq, WarnsOfAPoorFitAndFailsABadOne) {
  const auto comb = [](double depth) {
    return fileOf(sampled([=](double f) { return depth * std::sin(9 * std::log2(f)); }));
  };
  FitRequest request;
  request.fit.sections = 1;
  const FitResult poor = fitEq({comb(3)}, request);
  EXPECT_THAT(poor.messages, ElementsAre(HasSubstr("warning: the fit is poor")));
  EXPECT_EQ(poor.failure, "");
  EXPECT_THAT(fitEq({comb(11)}, request).failure, HasSubstr("the fit failed"));
  request.mostError = 10;
  EXPECT_EQ(fitEq({comb(11)}, request).failure, "");
}

TEST(FitEq, NamesTheColumnThatItChose) {
  const FitResult result = fitEq(
      {{"a.csv", "frequency,raw,equalization\n20,0,0\n300,0,0\n1000,6,-6\n3000,0,0\n20000,0,0"}},
      {});
  EXPECT_THAT(result.messages, ElementsAre(HasSubstr("column 3, 'equalization'")));
  EXPECT_NEAR(playedAt(result.patch, "/main/eq", 0, 1'000), -6, 0.2);
}

TEST(FitEq, KeepsTheChannelsOfAStereoPatchApartAndEvensTheirLevels) {
  FitRequest stereo = inverting();
  stereo.isStereo = true;
  for (const std::string& patch :
       {fitEq({{"l", "20 80\n20000 80"}, {"r", "20 84\n20000 84"}}, inverting()).patch,
        fitEq({{"both", "Hz,SPL R,SPL L\n20,84,80\n20000,84,80"}}, stereo).patch}) {
    EXPECT_NEAR(playedAt(patch, "/main/eq_left", 0, 500), 2, 0.01);
    EXPECT_NEAR(playedAt(patch, "/main/eq_right", 1, 500), -2, 0.01);
    EXPECT_LT(playedAt(patch, "/main/eq_left", 1, 500), -200);
  }
  stereo.target.inverts = false;
  const std::string alike = fitEq({{"list", "Preamp: -3 dB"}}, stereo).patch;
  EXPECT_NEAR(playedAt(alike, "/main/eq_right", 1, 500), -3, 0.01);
}

TEST(FitEq, FitsAGraphicEqAmongAListsFilters) {
  const InputFile list{"config.txt",
                       "Preamp: -6 dB\nFilter: ON PK Fc 1000 Hz Gain 2 dB Q 1\n"
                       "GraphicEQ: 20 0; 300 0; 1000 -5; 3000 0; 20000 0"};
  EXPECT_NEAR(playedAt(fitEq({list}, {}).patch, "/main/eq", 0, 1'000), -9, 0.2);
  EXPECT_THAT([&] { fitEq({list}, inverting()); },
              testing::ThrowsMessage<Refusal>(HasSubstr("config.txt: it is a list of filters")));
}

}  // namespace
}  // namespace polebank::analysis
