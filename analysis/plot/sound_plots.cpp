#include "analysis/plot/sound_plots.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>

#include "analysis/plot/clips.h"
#include "engine/control/checks.h"
#include "engine/dsp/fourier.h"

namespace polebank::analysis {
namespace {

constexpr double kAudibleHertz = 20'000;

/// Amplitudes in dB, where a full-scale sine is 0. The window's side lobes lie below -160 dB.
class Analyser {
 public:
  static constexpr double kLobeBins = 10;

  explicit Analyser(std::size_t length) : window_(length) {
    for (std::size_t i = 0; i < length; ++i) {
      window_[i] = kaiser(2 * static_cast<double>(i) / static_cast<double>(length) - 1, 22);
    }
    const double sum = std::accumulate(window_.begin(), window_.end(), 0.0);
    for (double& weight : window_) weight *= 2 / sum;
  }

  [[nodiscard]] std::vector<double> levels(std::span<const double> samples) const {
    std::vector<double> windowed = window_;
    for (std::size_t i = 0; i < windowed.size(); ++i) windowed[i] *= samples[i];
    std::vector<double> decibels;
    for (const auto bin : toBins(windowed)) {
      decibels.push_back(10 * std::log10(std::norm(bin) + 1e-30));
    }
    return decibels;
  }

 private:
  std::vector<double> window_;
};

/// The highest of the levels that fall into each of `count` equal bands.
std::vector<double> highestInBands(const std::vector<double>& levels, std::size_t count) {
  std::vector<double> bands(count, -HUGE_VAL);
  for (std::size_t bin = 0; bin < levels.size(); ++bin) {
    double& band = bands[bin * count / levels.size()];
    band = std::max(band, levels[bin]);
  }
  return bands;
}

/// Adds the strongest audible bin that is no harmonic, unless the harmonics leave no room to see.
void markWorstAlias(const std::vector<double>& levels, double binHertz, double fundamental,
                    Chart& chart) {
  const double lobe = Analyser::kLobeBins * binHertz;
  if (fundamental < 3 * lobe) return;
  double strongest = -HUGE_VAL;
  Point alias{0, -HUGE_VAL};
  for (std::size_t bin = 0; bin < levels.size(); ++bin) {
    const double hertz = static_cast<double>(bin) * binHertz;
    if (hertz > kAudibleHertz) break;
    if (std::abs(std::remainder(hertz, fundamental)) >= lobe) {
      if (levels[bin] > alias.y) alias = {hertz, levels[bin]};
    } else if (hertz > fundamental / 2) {
      strongest = std::max(strongest, levels[bin]);
    }
  }
  if (strongest < chart.y.low) return;
  chart.title += fmt::format(": alias {:.0f} dB", alias.y - strongest);
  chart.series.push_back({"", {alias}, Series::Style::kCircles});
}

Figure arrange(std::vector<Chart> charts) {
  const int columns = charts.size() == 1 ? 1 : 2;
  return {std::move(charts), columns};
}

}  // namespace

Figure spectrumFigure(const SoundRequest& request) {
  constexpr std::size_t kSettling = 8'192;
  constexpr std::size_t kLength = 65'536;
  constexpr std::size_t kPoints = 1'600;
  checkWithin("--floor", request.floorDb, -240, -10);
  const Analyser analyser(kLength);
  const double nyquist = request.units.rate / 2.0;
  std::vector<Chart> charts;
  for (const Clip& clip : gatherClips(request, kSettling + kLength, std::nullopt)) {
    Chart chart{clip.name, {"frequency (Hz)", 0, nyquist}, {"level (dB)", request.floorDb, 10}};
    const std::vector<double> levels = analyser.levels(std::span(clip.samples).subspan(kSettling));
    Series line;
    for (const double level : highestInBands(levels, kPoints)) {
      const double middle = static_cast<double>(line.points.size()) + 0.5;
      line.points.push_back({nyquist * middle / kPoints, level});
    }
    chart.series = {{"", {{kAudibleHertz, 10}, {kAudibleHertz, -300}}, Series::Style::kGuide},
                    line};
    markWorstAlias(levels, request.units.rate / double{kLength}, clip.fundamental, chart);
    charts.push_back(std::move(chart));
  }
  return arrange(std::move(charts));
}

Figure sweepFigure(const SoundRequest& request, const SweepRequest& sweep) {
  checkWithin("--floor", request.floorDb, -240, -10);
  checkWithin("--seconds", sweep.seconds, 0.5, 30);
  const auto frames = static_cast<std::size_t>(sweep.seconds * request.units.rate);
  const std::size_t length = std::max<std::size_t>(1'024, std::bit_ceil(request.units.rate / 24U));
  const Analyser analyser(length);
  const std::vector<Clip> clips = gatherClips(request, static_cast<Frame>(frames), sweep);
  const std::size_t columns = clips.size() == 1 ? 728 : 338;  // one to a pixel
  const std::size_t rows = clips.size() == 1 ? 404 : 214;

  // The first and last windows are centred half their length inside the sound.
  const double margin = static_cast<double>(length) / static_cast<double>(2 * frames);
  const bool isExponential = sweep.from * sweep.to > 0;
  const auto valueAt = [&](double part) {
    return isExponential ? sweep.from * std::pow(sweep.to / sweep.from, part)
                         : std::lerp(sweep.from, sweep.to, part);
  };
  Axis x{sweep.input, valueAt(margin), valueAt(1 - margin), isExponential};
  if (sweep.input == "freq" || sweep.input == "sync") x.label += " (Hz)";
  if (x.high <= x.low || (isExponential && x.low < 0)) {
    x = {fmt::format("time (s), {} from {:g} to {:g}", sweep.input, sweep.from, sweep.to),
         sweep.seconds * margin, sweep.seconds * (1 - margin)};
  }

  std::vector<Chart> charts;
  for (const Clip& clip : clips) {
    HeatMap map{{"level (dB)", request.floorDb, 0},
                static_cast<int>(columns),
                std::vector<float>(columns * rows)};
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t start = column * (frames - length) / (columns - 1);
      const std::vector<double> bands =
          highestInBands(analyser.levels(std::span(clip.samples).subspan(start)), rows);
      for (std::size_t row = 0; row < rows; ++row) {
        map.values[row * columns + column] = static_cast<float>(bands[row]);
      }
    }
    charts.push_back(
        {clip.name, x, {"frequency (Hz)", 0, request.units.rate / 2.0}, {}, std::move(map)});
  }
  return arrange(std::move(charts));
}

}  // namespace polebank::analysis
