#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "analysis/plot/filter_plots.h"
#include "engine/control/checks.h"
#include "engine/dsp/fourier.h"
#include "engine/engine.h"

namespace polebank::analysis {
namespace {

constexpr double kLowestHertz = 10;
constexpr std::size_t kShortest = 1U << 16U;
constexpr std::size_t kLongest = 1U << 23U;

/// Plays an impulse, and doubles the length until the answer has died away.
std::vector<double> impulseResponse(const TypedUnit& unit, const std::string& port) {
  constexpr double kImpulse = 0x1p-16;  // too small to stir a saturator or clip the output
  constexpr double kQuiet = 1e-4;
  if (!findByName(unit.type->inputs, "in")) {
    throw Refusal("{} takes no signal, so it has no response; try plot spectrum", unit.type->name);
  }
  Engine engine(unit.setup.format);
  Controller& controller = engine.controller();
  controller.apply(command::NewNode{"/main/unit", std::string(unit.type->name), unit.options});
  controller.apply(command::Connect{"/main/unit/" + port, "/main/out/left", 1});
  controller.apply(command::Set{{"/main/unit/in"}, kImpulse});
  controller.seek(1);
  controller.apply(command::Set{{"/main/unit/in"}, 0});

  std::vector<double> response;
  double loudest = 0;
  for (std::size_t length = kShortest; length <= kLongest; length *= 2) {
    std::vector<float> stereo(2 * (length - response.size()));
    engine.renderInStep(stereo);
    double tail = 0;
    for (std::size_t i = 0; i < stereo.size(); i += 2) {
      response.push_back(stereo[i] / kImpulse);
      loudest = std::max(loudest, std::abs(response.back()));
      if (response.size() > length / 2) tail = std::max(tail, std::abs(response.back()));
    }
    if (loudest * kImpulse > 0.01 && tail > loudest / 2) break;  // it sings
    if (loudest > 0 && tail <= kQuiet * loudest) return response;
    // `tail` is from halfway, so a steady decay has reached its square by the end.
    if (length == kLongest && tail <= std::sqrt(kQuiet) * loudest) return response;
  }
  throw Refusal("{} sings, or rings for more than {} frames, so it has no response to draw",
                quote(unit.title), kLongest);
}

/// Of the bins that share a column of the picture, keeps the loudest and the quietest.
void addLines(const Bins& bins, int rate, Series& gain, Series& phase) {
  const double binHertz = rate / 2.0 / static_cast<double>(bins.size() - 1);
  auto first = bins.begin() + static_cast<std::ptrdiff_t>(kLowestHertz / binHertz);
  while (first != bins.end()) {
    const auto last =
        first + std::clamp<std::ptrdiff_t>((first - bins.begin()) / 128, 1, bins.end() - first);
    const auto [least, most] = std::ranges::minmax_element(
        first, last, {}, [](const auto& bin) { return std::norm(bin); });
    for (const auto bin : {std::min(least, most), std::max(least, most)}) {
      const double hertz = binHertz * static_cast<double>(bin - bins.begin());
      const double degrees = std::arg(*bin) * 180 / std::numbers::pi;
      gain.points.push_back({hertz, 20 * std::log10(std::abs(*bin) + 1e-15)});
      const bool wraps = !phase.points.empty() && std::abs(degrees - phase.points.back().y) > 180;
      if (wraps) phase.points.push_back({hertz, std::nan("")});
      if (std::abs(*bin) > 1e-6) phase.points.push_back({hertz, degrees});  // else it is rounding
    }
    first = last;
  }
}

}  // namespace

Figure responseFigure(const ResponseRequest& request) {
  const Axis hertz{"Hz", kLowestHertz, request.rate / 2.0, true};
  const auto title = fmt::format("{}", fmt::join(request.unit, " "));
  Chart gain{title, hertz, {"gain (dB)", checkWithin("--floor", request.floorDb, -300, -1), 5}};
  Chart phase{title, hertz, {"phase (degrees)", -180, 180}};
  for (const TypedUnit& unit : unitsOf(request)) {
    std::vector<std::string> ports = request.ports;
    if (ports.empty()) ports.emplace_back(unit.type->outputs.front().name);
    for (const std::string& port : ports) {
      std::string name = unit.variation;
      if (!request.ports.empty()) name += (name.empty() ? "" : ", ") + port;
      addLines(toBins(impulseResponse(unit, port)), request.rate,
               gain.series.emplace_back(Series{name, {}}),
               phase.series.emplace_back(Series{name, {}}));
      for (const Point& point : gain.series.back().points) {
        gain.y.high = std::max(gain.y.high, 5 * std::ceil((point.y + 1) / 5));
      }
    }
  }
  if (request.hasPhase) return {{gain, phase}};
  return {{gain}};
}

}  // namespace polebank::analysis
