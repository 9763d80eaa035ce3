#include "analysis/fit_eq.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <iostream>

#include "engine/control/checks.h"
#include "engine/control/path.h"

namespace polebank::analysis {
namespace {

constexpr double kPointsPerOctave = 24;
constexpr int kMostSections = 32;
constexpr std::size_t kMostBytes = std::size_t{32} << 20U;

/// A level further from 0 dB is the sound pressure or headroom of a measurement, not a wanted gain.
constexpr double kMostLevel = 24;

std::string readBytes(const std::string& path) {
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& stream = path == "-" ? std::cin : file;
  std::string bytes;
  std::array<char, 4'096> chunk{};
  while (stream.read(chunk.data(), chunk.size()).gcount() > 0) {
    bytes.append(chunk.data(), stream.gcount());
    if (bytes.size() > kMostBytes) throw Refusal("a table may be up to {} MiB", kMostBytes >> 20U);
  }
  if (!stream.eof()) throw Refusal("cannot read it: {}", std::generic_category().message(errno));
  return bytes;
}

GainCurve targetOf(const GainCurve& curve, const FitRequest& request) {
  const double low = std::max(curve.front().x, checkWithin("--from", request.from, 1, 1e6));
  const double high =
      std::min({curve.back().x, checkWithin("--to", request.to, 1, 1e6), 0.48 * request.rate});
  if (high < 1.25 * low) {
    throw Refusal(
        "the curve runs from {:g} to {:g} Hz, and less than a third of an octave of that "
        "lies between --from {:g} and --to {:g}, below half the rate",
        curve.front().x, curve.back().x, request.from, request.to);
  }
  const int steps = static_cast<int>(std::ceil(kPointsPerOctave * std::log2(high / low)));
  GainCurve even;
  for (int i = 0; i <= steps; ++i) {
    const double hertz = low * std::pow(high / low, 1.0 * i / steps);
    const double level = levelAround(curve, hertz, 1 / kPointsPerOctave);
    even.push_back({hertz, request.inverts ? -level : level});
  }
  const double smoothing = checkWithin("--smooth", request.smoothing, 0, 4);
  GainCurve smooth = even;
  for (Point& point : smooth) point.y = levelAround(even, point.x, smoothing);
  return smooth;
}

double rounded(double value, double steps) {
  return std::round(value * steps) / steps + 0.0;  // which is never -0
}

std::string patchOf(const Equaliser& equaliser, const GainCurve& error, double leftOut,
                    const std::string& name) {
  const Point worst = largestOf(error);
  std::string text = fmt::format(
      "# Fitted from {:.0f} to {:.0f} Hz for a rate of {}: within {:.2f} dB (at {:.0f} Hz), and "
      "{:.2f} dB rms.\n",
      error.front().x, error.back().x, equaliser.rate, std::abs(worst.y), worst.x,
      rootMeanSquare(error));
  if (leftOut != 0)
    text += fmt::format("# The curve's mean level, {:.1f} dB, is left out.\n", leftOut);
  std::string last = "/main/" + name;
  text += fmt::format("# Connect the sound to {}.\n", last);
  text += fmt::format("/new {} vca gain {:.5g}\n", last, std::pow(10, equaliser.level / 20));
  std::string connections;
  int number = 0;
  for (const eq::Section& section : equaliser.sections) {
    const auto path = fmt::format("/main/{}{}", name, ++number);
    text += fmt::format("/new {} eq mode {} freq {} gain {}", path,
                        eq::kModeNames.at(static_cast<std::size_t>(section.mode)), section.hertz,
                        section.gain);
    text += section.mode == eq::Mode::kPeak ? fmt::format(" q {}\n", section.q) : "\n";
    connections += fmt::format("/connect {} {}\n", std::exchange(last, path), path);
  }
  return text + connections +
         fmt::format("/connect {0} /main/out/left\n/connect {0} /main/out/right\n", last);
}

Figure figureOf(const Equaliser& equaliser, const GainCurve& target) {
  Chart chart{
      "Fitted equaliser", {"Hz", target.front().x, target.back().x, true}, {"gain (dB)", -1, 1}};
  const auto lineOf = [&](const Equaliser& part) {
    GainCurve line = target;
    for (Point& point : line) point.y = part.decibelsAt(point.x);
    return line;
  };
  for (const eq::Section& section : equaliser.sections) {
    chart.series.push_back({"", lineOf({equaliser.rate, 0, {section}}), Series::Style::kGuide});
  }
  chart.series.push_back({"curve", target});
  chart.series.push_back({"fit", lineOf(equaliser)});
  chart.series.push_back({"error", equaliser.shortfall(target)});
  for (const Series& series : chart.series) {
    for (const Point& point : series.points) {
      chart.y.low = std::min(chart.y.low, point.y - 1);
      chart.y.high = std::max(chart.y.high, point.y + 1);
    }
  }
  return {{chart}};
}

}  // namespace

FitResult fitCurve(const GainCurve& curve, const FitRequest& request) {
  checkName(request.name);
  checkName(request.name + std::to_string(kMostSections));
  if (request.name == "out" || request.name == "note") {
    throw Refusal("/main/{} is built in; choose another --name", request.name);
  }
  checkWithin("--sections", request.fit.sections, 1, kMostSections);
  checkWithin("--tolerance", request.fit.tolerance, 0, 100);

  GainCurve target = targetOf(curve, request);
  double mean = 0;
  for (const Point& point : target) mean += point.y / static_cast<double>(target.size());
  const double leftOut = request.inverts || std::abs(mean) > kMostLevel ? mean : 0;
  for (Point& point : target) point.y -= leftOut;

  Equaliser equaliser = fitEqualiser(target, request.fit, request.rate);
  // The error that is reported is that of the numbers that are printed.
  for (eq::Section& section : equaliser.sections) {
    section = {section.mode, rounded(section.hertz, 10), rounded(section.gain, 100),
               rounded(section.q, 1000)};
  }
  return {patchOf(equaliser, equaliser.shortfall(target), request.inverts ? -leftOut : leftOut,
                  request.name),
          figureOf(equaliser, target)};
}

std::string fitEq(const FitRequest& request) {
  if (!request.picture.empty()) checkPicturePath(request.picture);
  GainCurve curve;
  try {
    curve = readCurve(linesOf(readBytes(request.path)), request.table).curve;
  } catch (const Refusal& refusal) {
    throw Refusal("{}: {}", printable(request.path, std::string::npos), refusal.what());
  }
  const FitResult result = fitCurve(curve, request);
  if (!request.picture.empty()) save(result.figure, request.picture);
  return result.patch;
}

}  // namespace polebank::analysis
