#include "analysis/plot/sound_plots.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/chart/ticks.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(SpectrumPlot, ShowsASawsFundamentalAtItsLevel) {
  const Figure figure = spectrumFigure({{{"saw", "freq", "1500"}, {"amp", "1", "0.1"}}});
  ASSERT_EQ(figure.charts.size(), 2U);
  const auto topOf = [](const Chart& chart) {
    return std::ranges::max(chart.series.at(1).points, {}, &Point::y);
  };
  EXPECT_NEAR(topOf(figure.charts[0]).x, 1'500, 15);
  EXPECT_NEAR(topOf(figure.charts[0]).y, 20 * std::log10(2 / std::numbers::pi), 0.1);
  EXPECT_NEAR(topOf(figure.charts[1]).y, topOf(figure.charts[0]).y - 20, 0.01);
  EXPECT_THAT(figure.charts[1].title, HasSubstr("saw freq 1500 amp 0.1: alias -1"));
}

TEST(SweepPlot, PutsASineWhereItsAxesSay) {
  const Chart chart =
      sweepFigure({{{"sine"}, {"amp", "1", "1"}}}, {"freq", 2'000, 16'000, 1}).charts.at(0);
  const HeatMap map = chart.heatMap.value_or(HeatMap{});
  ASSERT_GT(map.columns, 100);
  const int rows = static_cast<int>(map.values.size()) / map.columns;
  for (int column = 0; column < map.columns; column += 40) {
    int top = 0;
    for (int row = 0; row < rows; ++row) {
      if (map.values[row * map.columns + column] > map.values[top * map.columns + column])
        top = row;
    }
    EXPECT_NEAR(fractionAlong(chart.x, chart.y.high * (top + 0.5) / rows),
                column / (map.columns - 1.0), 0.02);
  }
}

TEST(SoundPlots, NameWhatIsWrong) {
  const auto expectRefusal = [](const SoundRequest& request, const char* reason) {
    EXPECT_THAT([&] { spectrumFigure(request); }, ThrowsMessage<Refusal>(HasSubstr(reason)));
  };
  expectRefusal({{{"sow"}, {}}}, "saw");
  expectRefusal({{{"saw", "freq"}, {}}}, "'freq' needs a value");
  expectRefusal({{{"saw"}, {"method"}}}, "values after it");
  expectRefusal({{{"saw"}, {}}, {"/no/such.wav"}}, "cannot read");
}

}  // namespace
}  // namespace polebank::analysis
