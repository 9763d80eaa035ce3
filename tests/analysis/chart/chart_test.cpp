#include "analysis/chart/chart.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <pugixml.hpp>

#include "analysis/chart/ticks.h"
#include "analysis/plot/sound_plots.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::vector<std::string> labelsOf(const Axis& axis, int most) {
  std::vector<std::string> labels;
  for (const Tick& tick : ticksOf(axis, most)) labels.push_back(tick.label);
  return labels;
}

TEST(Ticks, FallOnRoundNumbers) {
  EXPECT_THAT(labelsOf({"", -0.3, 1.1}, 4), ElementsAre("0", "0.5", "1"));
  EXPECT_THAT(labelsOf({"", 0, 24'000}, 3), ElementsAre("0", "10k", "20k"));
  EXPECT_THAT(labelsOf({"", 30, 2'000, true}, 8),
              ElementsAre("50", "100", "200", "500", "1k", "2k"));
  EXPECT_THAT(labelsOf({"", 1, 1}, 8), ElementsAre());
}

TEST(Picture, KeepsAUsersTextAsTextInSvg) {
  const std::string title = "</text><script>a & b</script>";
  const auto path = std::filesystem::temp_directory_path() / fmt::format("chart-{}.svg", getpid());
  const Series broken{"line", {{0, 0}, {0.2, 1e300}, {0.5, NAN}, {1, 1}}};
  save({{{title, {"across"}, {"up\xff"}, {broken}, HeatMap{{"heat"}, 2, {0, 1, 0.5F, NAN}}}}},
       path);
  pugi::xml_document svg;
  ASSERT_TRUE(svg.load_file(path.c_str()));
  std::filesystem::remove(path);
  std::vector<std::string> texts;
  for (const pugi::xpath_node& each : svg.select_nodes("//text")) {
    texts.emplace_back(each.node().child_value());
  }
  EXPECT_THAT(texts, testing::IsSupersetOf<std::string>({title, "across", "line", "heat", "0.2"}));
  EXPECT_TRUE(svg.select_nodes("//script").empty());
  EXPECT_TRUE(svg.select_nodes("//polyline[contains(@points, 'nan')]").empty());
}

TEST(Picture, RefusesWhatItCannotWrite) {
  const Figure figure{{{"", {}, {}}}};
  EXPECT_THAT([&] { save(figure, "a.jpg"); }, ThrowsMessage<Refusal>(HasSubstr(".svg or .png")));
  EXPECT_THAT([&] { save(figure, "/no/such/folder/a.svg"); },
              ThrowsMessage<Refusal>(HasSubstr("No such file")));
}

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
