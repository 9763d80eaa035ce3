#include "analysis/plot/eq_plot.h"

#include <algorithm>

namespace polebank::analysis {

Chart equaliserChart(std::string title, const Chain& chain, const GainCurve& target, int rate) {
  constexpr double kLowestShown = -60;  // a notch or a low-pass falls without end
  const GainCurve points =
      target.empty() ? flatCurve(20, std::min(20'000.0, 0.49 * rate), 96) : target;
  Chart chart{
      std::move(title), {"Hz", points.front().x, points.back().x, true}, {"gain (dB)", -1, 1}};
  for (const Stage& stage : chain.stages) {
    chart.series.push_back({"", Chain{0, {stage}}.responseAt(points, rate), Series::Style::kGuide});
  }
  const GainCurve response = chain.responseAt(points, rate);
  if (target.empty()) {
    chart.series.push_back({"all filters", response});
  } else {
    GainCurve error = target;
    for (std::size_t i = 0; i < error.size(); ++i) error[i].y -= response[i].y;
    chart.series.insert(chart.series.end(),
                        {{"curve", target}, {"fit", response}, {"error", error}});
  }
  for (const Series& series : chart.series) {
    for (const Point& point : series.points) {
      chart.y.low = std::clamp(point.y - 1, kLowestShown, chart.y.low);
      chart.y.high = std::max(chart.y.high, point.y + 1);
    }
  }
  return chart;
}

}  // namespace polebank::analysis
