#include "analysis/plot/filter_plots.h"

#include <gmock/gmock.h>

#include "analysis/locus/locus.h"
#include "analysis/plot/resonant_filter.h"
#include "engine/refusal.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using test::kPi;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Variable = Plane::Variable;

UnitRequest requestFor(const std::string& node) {
  UnitRequest request;
  std::istringstream words(node);
  for (std::string word; words >> word;) request.unit.push_back(word);
  return request;
}

double largest(const std::vector<Complex>& roots, const std::function<double(Complex)>& size) {
  return size(std::ranges::max(roots, {}, size));
}

/// The least k at which `isStable` fails.
double limitOf(const std::function<bool(double)>& isStable) {
  double low = 0;
  double high = 16;
  for (int i = 0; i < 40; ++i) (isStable((low + high) / 2) ? low : high) = (low + high) / 2;
  return low;
}

TEST(Thesis, ChamberlinsFilterIsStableUpToItsBoundAndTheClampKeepsItThere) {
  for (const double qq : {0.01, 0.5, 1.0, 2.0}) {
    const Equation poles = parseEquation(fmt::format("z^2 + (k^2 + {0} k - 2) z + 1 - {0} k", qq));
    const auto isStable = [&](double ff) {
      return largest(poles.at(ff).roots(), [](Complex z) { return std::abs(z); }) < 1;
    };
    EXPECT_NEAR(limitOf(isStable), std::sqrt(qq * qq + 4) - qq, 1e-9);

    const auto node = fmt::format("svf model chamberlin in 1 cutoff 24000 q {}", 1 / qq);
    EXPECT_NEAR(test::probe(node, 4'800).back(), 1, 1e-4) << node;
  }
}

TEST(Thesis, APolygonFilterRingsForEverAtTheSecantToTheN) {
  for (int n = 3; n <= 8; ++n) {
    const Equation poles = parseEquation(fmt::format("(s + 1)^{} + k", n));
    const auto isStable = [&](double k) {
      return largest(poles.at(k).roots(), [](Complex s) { return s.real(); }) < 0;
    };
    EXPECT_NEAR(limitOf(isStable), std::pow(std::cos(kPi / n), -n), 1e-9);
  }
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

std::vector<Point> finite(std::vector<Point> points) {
  std::erase_if(points, [](Point point) { return !std::isfinite(point.x + point.y); });
  return points;
}

/// How far the worst of `points` that is on the chart lies from the nearest of `others`.
double widestGap(const std::vector<Point>& points, std::vector<Point> others, const Plane& plane) {
  for (Point& other : others) other = plane.toFractions(other);
  double widest = 0;
  for (std::size_t i = 0; i < points.size(); i += 3) {
    const Point point = plane.toFractions(points[i]);
    if (std::abs(point.x - 0.5) > 0.49 || std::abs(point.y - 0.5) > 0.49) continue;
    double least = 1;
    for (const Point other : others) {
      least = std::min(least, std::hypot(point.x - other.x, point.y - other.y));
    }
    widest = std::max(widest, least);
  }
  return widest;
}

TEST(Locus, OfACircleFilterIsACircleByBothMethods) {
  const Equation circle = parseEquation("(z - 0.8)^2 + k z = 0");
  const Plane plane = Plane::plain(Variable::kZ, 1.2);
  const auto tracked = finite(trackRoots([&](double t) { return circle.at(3.2 * t); }, plane));
  const auto shaded = shadeLocus(circle, 0, 3.2, plane);
  for (const Point point : tracked) EXPECT_NEAR(std::hypot(point.x, point.y), 0.8, 1e-6);
  for (const Point point : shaded) EXPECT_NEAR(std::hypot(point.x, point.y), 0.8, 0.005);
  std::vector<Point> whole(600);
  for (int i = 0; i < 600; ++i) whole[i] = {0.8 * std::cos(i), 0.8 * std::sin(i)};
  EXPECT_LT(widestGap(whole, tracked, plane), 0.006);
  EXPECT_LT(widestGap(whole, shaded, plane), 0.003);
}

TEST(Locus, MethodsAgreeOnALadderInTuning) {
  const ResonantFilter filter = resonantFilter(unitsOf(requestFor("ladder model bilinear")).at(0));
  const Sweep sweep = [&](double t) { return filter.characteristic(filter.tuning.at(t), 300); };
  const Plane plane = Plane::plain(Variable::kZLessOne, 3);
  const auto tracked = finite(trackRoots(sweep, plane));
  const auto shaded = shadeLocus(sweep, plane);
  EXPECT_GT(shaded.size(), 500U);
  EXPECT_LT(widestGap(tracked, shaded, plane), 0.004);
  EXPECT_LT(widestGap(shaded, tracked, plane), 0.004);
}

TEST(Locus, OfTheAnalogLadderInTuningKeepsItsQ) {
  LocusRequest request;
  request.equation = "(s + k)^4 + k^4";  // the poles are k (-1 + (1 + j) / sqrt 2)
  request.from = 1;
  request.to = 1.5;
  request.axes = "q";
  for (const char* method : {"track", "taubin"}) {
    request.method = method;
    int seen = 0;
    for (const Point point : finite(locusFigure(request).charts.at(0).series.at(0).points)) {
      if (point.y < 1) continue;
      EXPECT_NEAR(point.y, 0.5 / std::sin(kPi / 8), 1e-3) << method;
      ++seen;
    }
    EXPECT_GT(seen, 25) << method;
  }
}

TEST(Equations, AreReadAsWrittenOnPaper) {
  const Equation equation = parseEquation("-S^2/4 + 2k(s - 1.5e1) * 3 = k^2 - +1");
  ASSERT_EQ(equation.terms.size(), 3U);
  EXPECT_EQ(equation.terms[0].coefficients, (std::vector<double>{1, 0, -0.25}));
  EXPECT_EQ(equation.terms[1].coefficients, (std::vector<double>{-90, 6}));
  EXPECT_EQ(equation.terms[2].coefficients, (std::vector<double>{-1}));
}

TEST(FilterPlots, NameWhatIsWrong) {
  for (const auto& [text, reason] : {std::pair{"(s + k", "closing bracket at its end"},
                                     {"s + k x", "an operator at 'x'"},
                                     {"s + z + k", "both s and z"},
                                     {"s + k - k", "no k"},
                                     {"1 + k", "no s or z"},
                                     {"1 + k / s", "multiply it through"},
                                     {"z^-1 + k", "not negative"},
                                     {"s^99 + k", "up to 24"},
                                     {"s + inf k", "at 'inf k'"}}) {
    const std::string equation = text;
    EXPECT_THAT([&] { parseEquation(equation); }, ThrowsMessage<Refusal>(HasSubstr(reason)));
  }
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
