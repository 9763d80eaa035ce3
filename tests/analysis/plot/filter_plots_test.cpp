#include "analysis/plot/filter_plots.h"

#include <gmock/gmock.h>

#include <sstream>

#include "analysis/locus/locus.h"
#include "analysis/plot/resonant_filter.h"
#include "engine/refusal.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Variable = Plane::Variable;

UnitRequest requestFor(const std::string& node) {
  UnitRequest request;
  std::istringstream words(node);
  for (std::string word; words >> word;) request.unit.push_back(word);
  return request;
}

TEST(FilterPlots, PutThePolesWhereTheUnitsRing) {
  const Plane plane = Plane::warped(Variable::kZLessOne, test::kRate);
  const auto check = [&](const std::string& node, double hertz) {
    const ResonantFilter filter = resonantFilter(unitsOf(requestFor(node)).at(0));
    Point pole{0, 0};
    for (const Complex root :
         filter.characteristic(filter.tuning.shown.at(0), filter.resonance.shown.at(0)).roots()) {
      if (plane.pointOf(root).y > pole.y) pole = plane.pointOf(root);
    }
    const auto response = test::probe(node + " in 1", 10 * test::kRate / hertz + 64);
    const test::Ringing ringing = test::measureRinging(response, hertz, test::kRate);
    EXPECT_NEAR(test::cents(pole.x, ringing.hertz), 0, 0.1) << node;
    EXPECT_NEAR(pole.y / ringing.q, 1, 0.005) << node;
  };
  for (const double hertz : {40, 5000}) {
    for (const std::string& filter : test::resonantFilters()) {
      check(fmt::format("{} cutoff {} q 30", filter, hertz), hertz);
    }
    check(fmt::format("resonator freq {} pitch 12 bandwidth {}", hertz / 2, hertz / 10), hertz);
  }
}

TEST(FilterPlots, ShowX1sQFlatAsInFigure375) {
  const Chart chart = qFigure(requestFor("ladder q 100")).charts.at(0);
  ASSERT_EQ(chart.series.back().name, "q 100");
  int seen = 0;
  for (const Point point : chart.series.at(chart.series.size() - 2).points) {
    if (point.x > 8000) break;
    EXPECT_NEAR(point.y, 100, 12) << point.x;
    ++seen;
  }
  EXPECT_GT(seen, 150);
}

TEST(FilterPlots, DrawTheResponseOfEachPortAndValue) {
  ResponseRequest request{requestFor("svf cutoff 100"), {"lp", "hp"}, true};
  request.each = {"q", "2", "300"};
  const Figure figure = responseFigure(request);
  ASSERT_EQ(figure.charts.size(), 2U);
  ASSERT_EQ(figure.charts[0].series.size(), 4U);
  const Series& series = figure.charts[0].series[2];
  EXPECT_EQ(series.name, "q 300, lp");
  EXPECT_NEAR(std::ranges::max(series.points, {}, &Point::y).y, test::decibels(300), 0.1);
  for (const auto [hertz, gain] : series.points) {
    if (hertz > 2000) break;
    const Complex s = test::warped(hertz, 100);
    EXPECT_NEAR(gain, -test::decibels(std::abs(s * s + s / 300.0 + 1.0)), 0.1) << hertz;
  }
}

TEST(FilterPlots, NameWhatIsWrong) {
  EXPECT_THAT([] { qFigure(requestFor("eq")); }, ThrowsMessage<Refusal>(HasSubstr("no resonance")));
  EXPECT_THAT([] { locusFigure({}); }, ThrowsMessage<Refusal>(HasSubstr("--equation")));
  for (const auto& [node, reason] : {std::pair{"saw", "takes no signal"},
                                     {"ladder control q q 200", "sings"},
                                     {"ladder model x2", "did you mean 'x1'"}}) {
    const ResponseRequest request{requestFor(node), {}};
    EXPECT_THAT([&] { responseFigure(request); }, ThrowsMessage<Refusal>(HasSubstr(reason)));
  }
}

}  // namespace
}  // namespace polebank::analysis
