#include "analysis/fit_eq.h"

#include <gmock/gmock.h>

#include "engine/refusal.h"
#include "tests/analysis/curves.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using testing::HasSubstr;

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
    const std::string patch = fitCurve(curve, request).patch;
    const double rms = rootMeanSquare(errorOf(patch, curve));
    EXPECT_LT(rms, limit) << patch;
    EXPECT_NEAR(std::stod(patch.substr(patch.find("and ") + 4)), rms, 0.03) << patch;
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

}  // namespace
}  // namespace polebank::analysis
