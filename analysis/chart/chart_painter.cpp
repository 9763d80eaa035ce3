#include "analysis/chart/chart_painter.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/chart/ticks.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using Anchor = Lettering::Anchor;
using Style = Series::Style;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
constexpr std::array<Colour, 8> kSeriesColours{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                               0xe69f00, 0x56b4e9, 0x000000, 0x8a7f00};
constexpr Pen kGridPen{0xe4e4e4, 1};
constexpr Pen kGuidePen{0xa0a0a0, 0.8};
constexpr double kSmallText = 11;
constexpr double kLetterWidth = 0.58;  ///< of the text's size, on average

/// From white through blue to black, in steps few enough to be told apart and to compress well.
Colour shadeOf(double fraction) {
  constexpr double kSteps = 14;
  const double x = fraction > 0 ? std::floor(std::min(fraction, 1.0) * kSteps) / kSteps : 0;
  const auto part = [x](double power) { return static_cast<Colour>(255 * std::pow(1 - x, power)); };
  return part(2.4) << 16U | part(1.3) << 8U | part(0.6);
}

class Painter {
 public:
  Painter(const Chart& chart, Box cell, Canvas& canvas)
      : chart_(chart),
        canvas_(canvas),
        cell_(cell),
        box_{cell.left + 62, cell.top + 30, cell.width - (chart.heatMap ? 132 : 80),
             cell.height - 76} {
    if (chart.isSquare) box_.width = box_.height = std::min(box_.width, box_.height);
    for (const Series& series : chart.series) {
      if (series.style != Style::kGuide && !find(series.name)) legend_.push_back(&series);
    }
  }

  void paint() {
    paintAxes();
    if (chart_.heatMap) paintHeatMap(*chart_.heatMap);
    canvas_.clip(box_);
    for (const Series& series : chart_.series) paintSeries(series);
    canvas_.unclip();
    paintLegend();
    const std::array<Point, 5> frame{{{box_.left, box_.top},
                                      {box_.right(), box_.top},
                                      {box_.right(), box_.bottom()},
                                      {box_.left, box_.bottom()},
                                      {box_.left, box_.top}}};
    canvas_.line(frame, {0x444444, 1});
    const double fitting = cell_.width / (kLetterWidth * static_cast<double>(chart_.title.size()));
    write({cell_.left + cell_.width / 2, box_.top - 10}, chart_.title, {std::min(14.0, fitting)});
  }

 private:
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const {
    const auto found = std::ranges::find(legend_, name, &Series::name);
    return found == legend_.end() ? std::nullopt : std::optional(found - legend_.begin());
  }

  [[nodiscard]] Pen penOf(const Series& series) const {
    if (series.style == Style::kGuide) return kGuidePen;
    return {kSeriesColours.at(find(series.name).value_or(0) % kSeriesColours.size()), 1.3};
  }

  /// A point far outside is brought nearer, to where a renderer's fixed-point numbers can reach.
  [[nodiscard]] Point place(Point point) const {
    const auto near = [](double fraction) { return std::clamp(fraction, -1e3, 1e3); };
    return {box_.left + box_.width * near(fractionAlong(chart_.x, point.x)),
            box_.bottom() - box_.height * near(fractionAlong(chart_.y, point.y))};
  }

  void write(Point at, const std::string& text, Lettering lettering) {
    canvas_.text(at, printable(text, 200), lettering);
  }

  void segment(Point from, Point to, Pen pen) { canvas_.line(std::array{from, to}, pen); }

  void paintAxes() {
    for (const auto& [value, label] : ticksOf(chart_.x, static_cast<int>(box_.width / 48))) {
      const double x = place({value, chart_.y.low}).x;
      segment({x, box_.top}, {x, box_.bottom() + 4}, kGridPen);
      write({x, box_.bottom() + 16}, label, {kSmallText});
    }
    for (const auto& [value, label] : ticksOf(chart_.y, static_cast<int>(box_.height / 24))) {
      const double y = place({chart_.x.low, value}).y;
      segment({box_.left - 4, y}, {box_.right(), y}, kGridPen);
      write({box_.left - 6, y + 4}, label, {kSmallText, Anchor::kEnd});
    }
    write({box_.left + box_.width / 2, box_.bottom() + 34}, chart_.x.label, {12});
    write({cell_.left + 16, box_.top + box_.height / 2}, chart_.y.label,
          {12, Anchor::kMiddle, true});
  }

  void paintHeatMap(const HeatMap& map) {
    Bitmap bitmap{map.columns, {}};
    for (auto row = map.values.end(); row != map.values.begin(); row -= map.columns) {
      for (const float value : std::span(row - map.columns, row)) {
        bitmap.pixels.push_back(shadeOf(fractionAlong(map.scale, value)));
      }
    }
    canvas_.stretch(bitmap, box_);

    const Box bar{box_.right() + 8, box_.top, 10, box_.height};
    Bitmap scale{1, {}};
    for (int i = 255; i >= 0; --i) scale.pixels.push_back(shadeOf(i / 255.0));
    canvas_.stretch(scale, bar);
    for (const auto& [value, label] : ticksOf(map.scale, static_cast<int>(bar.height / 24))) {
      write({bar.right() + 3, bar.bottom() - bar.height * fractionAlong(map.scale, value) + 4},
            label, {kSmallText, Anchor::kStart});
    }
    write({bar.right() + 44, bar.top + bar.height / 2}, map.scale.label,
          {12, Anchor::kMiddle, true});
  }

  void mark(Point at, Style style, Pen pen) {
    if (style == Style::kCrosses) {
      segment({at.x - 4, at.y - 4}, {at.x + 4, at.y + 4}, pen);
      segment({at.x - 4, at.y + 4}, {at.x + 4, at.y - 4}, pen);
    } else {
      canvas_.circle(at, style == Style::kCircles ? 4 : 0.6, pen);
    }
  }

  static bool isJoined(Style style) { return style == Style::kLine || style == Style::kGuide; }

  void paintSeries(const Series& series) {
    const Pen pen = penOf(series);
    std::vector<Point> stretch;
    for (const Point& point : series.points) {
      const Point at = place(point);
      if (!std::isfinite(point.x + point.y + at.x + at.y)) {
        if (!stretch.empty()) canvas_.line(stretch, pen);
        stretch.clear();
      } else if (isJoined(series.style)) {
        stretch.push_back(at);
      } else {
        mark(at, series.style, pen);
      }
    }
    if (stretch.empty()) return;
    canvas_.line(stretch, pen);
    if (series.style != Style::kGuide || series.name.empty()) return;
    const Point end = stretch.back();
    const bool isAtRight = end.x > box_.right() - 50;
    write({end.x + (isAtRight ? -3 : 3), std::max(end.y - 3, box_.top + 12)}, series.name,
          {10, isAtRight ? Anchor::kEnd : Anchor::kStart, false, 0x707070});
  }

  /// The corner where a box of this size hides the fewest points.
  [[nodiscard]] Box emptiestCorner(double width, double height) const {
    const auto hidden = [&](Box corner) {
      std::ptrdiff_t count = 0;
      for (const Series& series : chart_.series) {
        if (series.style == Style::kGuide) continue;
        count += std::ranges::count_if(series.points, [&](Point point) {
          const auto [x, y] = place(point);
          return x > corner.left && x < corner.right() && y > corner.top && y < corner.bottom();
        });
      }
      return count;
    };
    const double left = box_.left + 6;
    const double right = box_.right() - 6 - width;
    const double top = box_.top + 6;
    const double bottom = box_.bottom() - 6 - height;
    return std::ranges::min({Box{right, top, width, height}, Box{left, top, width, height},
                             Box{left, bottom, width, height}, Box{right, bottom, width, height}},
                            {}, hidden);
  }

  void paintLegend() {
    constexpr double kLineHeight = 15;
    std::vector<const Series*> named = legend_;
    std::erase_if(named, [](const Series* series) { return series->name.empty(); });
    if (named.empty()) return;
    std::size_t longest = 0;
    for (const Series* series : named) longest = std::max(longest, series->name.size());
    const Box box = emptiestCorner(34 + kLetterWidth * kSmallText * static_cast<double>(longest),
                                   6 + kLineHeight * static_cast<double>(named.size()));
    canvas_.fill(box, 0xffffff);
    double y = box.top + 11;
    for (const Series* series : named) {
      if (isJoined(series->style)) {
        segment({box.left + 4, y}, {box.left + 22, y}, penOf(*series));
      } else {
        mark({box.left + 13, y}, series->style, penOf(*series));
      }
      write({box.left + 28, y + 4}, series->name, {kSmallText, Anchor::kStart});
      y += kLineHeight;
    }
  }

  const Chart& chart_;
  Canvas& canvas_;
  Box cell_;
  Box box_;                            ///< where the data goes
  std::vector<const Series*> legend_;  ///< the first of each name
};

}  // namespace

void paint(const Chart& chart, Box cell, Canvas& canvas) {
  Painter(chart, cell, canvas).paint();
}

}  // namespace polebank::analysis
