#include "analysis/fit_eq.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "analysis/eq/chain.h"
#include "analysis/fit_report.h"
#include "analysis/formats/curve_table.h"
#include "analysis/formats/filter_list.h"
#include "analysis/plot/eq_plot.h"
#include "engine/control/checks.h"
#include "io/files.h"

namespace polebank::analysis {
namespace {

constexpr int kMostSections = 32;

/// A fit that misses by more, in dB at one frequency or over all of them, gets a warning.
constexpr double kFairWorstError = 3;
constexpr double kFairError = 1;

void checkRequest(const FitRequest& request) {
  checkPatchName(request.name);
  checkWithin("--sections", request.fit.sections, 1, kMostSections);
  checkWithin("--tolerance", request.fit.tolerance, 0, 100);
  checkWithin("--max-boost", request.fit.mostBoost, 0, 100);
  checkWithin("--max-error", request.mostError, 0, 1'000);
  checkWithin("--from", request.target.from, 1, 1e6);
  checkWithin("--to", request.target.to, 1, 1e6);
  checkWithin("--smooth", request.target.smoothing, 0, 4);
}

/// One channel on its way from a file to the patch. It has either a table or a list.
struct Side {
  std::optional<CurveTable> table;
  FilterList::Channel list;
  std::vector<std::string> warnings;
};

std::vector<Side> sidesOfList(const Lines& lines, const std::string& path,
                              const std::string& channel, const FitRequest& request) {
  if (request.target.inverts || request.target.smoothing > 0 || !request.column.empty() ||
      !request.rightColumn.empty()) {
    throw Refusal(
        "it is a list of filters, which is converted as it stands; --invert, --smooth "
        "and --column are for curves");
  }
  const FilterList list = readFilterList(
      lines, {request.rate, request.decimal, std::filesystem::path(path).parent_path()});
  std::vector<Side> sides{
      {std::nullopt, list.channels.at(channel == "right" ? 1 : 0), list.warnings}};
  if (list.isStereo && channel != "left" && channel != "right")
    sides.push_back({std::nullopt, list.channels[1], {}});
  return sides;
}

/// `channel` is "left" or "right" for that side alone. "both" looks for two columns, and an empty
/// one gives two sides only of a list that has them.
std::vector<Side> sidesOf(const InputFile& file, const std::string& channel,
                          const FitRequest& request) try {
  const Lines lines = linesOf(file.bytes);
  if (isFilterList(lines)) return sidesOfList(lines, file.path, channel, request);
  const auto read = [&](const std::string& which) {
    const bool hasOwn = which == "right" && !request.rightColumn.empty();
    const ColumnChoice choice{hasOwn ? request.rightColumn : request.column, which,
                              request.target.inverts};
    const CurveTable table = readCurve(lines, {choice, request.decimal});
    return Side{table, {}, table.warnings};
  };
  if (channel != "both") return {read(channel)};
  std::vector<Side> sides{read("left"), read("right")};
  const auto columnOf = [](const Side& side) { return side.table ? side.table->columns.level : 0; };
  if (columnOf(sides[0]) == columnOf(sides[1])) sides.pop_back();
  return sides;
} catch (const Refusal& refusal) {
  throw Refusal("{}: {}", io::shownPath(file.path), refusal.what());
}

void reportColumn(const Columns& columns, const FitRequest& request, FitReport& report) {
  const std::string source = fmt::format("The levels are from {}.", columns.levelName);
  if (columns.hasRivals && request.column.empty()) {
    report.announce(source + " --column chooses another.");
  } else {
    report.note(source);
  }
}

void reportTarget(const Target& target, const FitRequest& request, FitReport& report) {
  if (target.offset != 0) {
    report.note(fmt::format("The curve's mean level, {:.1f} dB, is left out.",
                            request.target.inverts ? -target.offset : target.offset));
  }
  if (!target.silence.empty()) {
    report.warn(
        fmt::format("left out the curve's silence, at {} of its points from {:.0f} to {:.0f} Hz",
                    target.silence.size(), target.silence.front().x, target.silence.back().x));
  }
  if (const std::optional<Point>& peak = target.cappedPeak) {
    report.warn(fmt::format(
        "the curve asks for {:+.1f} dB at {:.0f} Hz, and the boost is held to {:g} dB; --max-boost "
        "changes the limit, and --from or --to leaves that part out",
        peak->y, peak->x, request.fit.mostBoost));
  }
}

/// Adds the sections that follow `target` to `chain`, and says how well they do.
void fitOnto(Chain& chain, const Target& target, const FitRequest& request, FitReport& report) {
  const Equaliser equaliser = fitEqualiser(target.gains, request.fit, request.rate);
  chain.level += equaliser.level;
  chain.stages.insert(chain.stages.end(), equaliser.sections.begin(), equaliser.sections.end());

  const GainCurve error = equaliser.shortfall(target.gains);
  const Point worst = largestOf(error);
  const double rms = rootMeanSquare(error);
  report.note(fmt::format(
      "Fitted from {:.0f} to {:.0f} Hz for a rate of {}: within {:.2f} dB (at {:.0f} Hz), and "
      "{:.2f} dB rms.",
      error.front().x, error.back().x, request.rate, std::abs(worst.y), worst.x, rms));
  reportTarget(target, request, report);
  const std::string miss = fmt::format(
      "it misses the curve by {:.1f} dB at {:.0f} Hz, and by {:.1f} dB rms; try more --sections, "
      "--smooth 0.33, or a narrower --from and --to",
      std::abs(worst.y), worst.x, rms);
  if (rms > request.mostError) {
    report.fail("the fit failed: " + miss + ", or accept it with a higher --max-error");
  } else if (std::abs(worst.y) > kFairWorstError || rms > kFairError) {
    report.warn("the fit is poor: " + miss);
  }
}

Chain convert(const FilterList::Channel& list, const FitRequest& request, FitReport& report) {
  Chain chain = list.chain;
  report.note(fmt::format("Converted from a list of filters, for a rate of {}.", request.rate));
  if (chain.stages.empty() && list.curves.empty()) report.warn("the list has no filter that is on");
  for (const GainCurve& curve : list.curves) {
    std::vector<Target> targets{targetOf(curve, request.target, request.rate)};
    levelTargets(targets, request.target, request.fit.mostBoost);
    chain.level += std::exchange(targets[0].offset, 0);  // in a list it is a gain that was meant
    fitOnto(chain, targets[0], request, report);
  }
  const Point peak =
      highestOf(chain.responseAt(flatCurve(1, 0.49 * request.rate, 192), request.rate));
  if (peak.y > request.fit.mostBoost + 0.05) {
    report.warn(
        fmt::format("the filters boost by {:.1f} dB at {:.0f} Hz, which may clip or be too "
                    "loud; a Preamp line in the list lowers them",
                    peak.y, peak.x));
  }
  return chain;
}

std::vector<Side> sidesOf(const std::vector<InputFile>& files, const FitRequest& request) {
  if (files.size() == 2) {
    return {sidesOf(files[0], "left", request).front(),
            sidesOf(files[1], "right", request).front()};
  }
  return sidesOf(files.at(0), request.wantsStereo() ? "both" : "", request);
}

}  // namespace

FitResult fitEq(const std::vector<InputFile>& files, const FitRequest& request) {
  checkRequest(request);
  const std::vector<Side> sides = sidesOf(files, request);
  std::vector<Target> targets;
  for (const Side& side : sides) {
    if (side.table) targets.push_back(targetOf(side.table->curve, request.target, request.rate));
  }
  levelTargets(targets, request.target, request.fit.mostBoost);

  FitResult result;
  std::vector<Chain> chains;
  auto target = targets.begin();
  for (const Side& side : sides) {
    const char* channel = chains.empty() ? "Left" : "Right";
    FitReport report(sides.size() == 1 ? "" : channel);

    Chain& chain = chains.emplace_back();
    if (side.table) {
      fitOnto(chain, *target, request, report);
      reportColumn(side.table->columns, request, report);
    } else {
      chain = convert(side.list, request, report);
    }
    result.figure.charts.push_back(
        equaliserChart(report.label() + (side.table ? "Fitted equaliser" : "Converted filters"),
                       chain, side.table ? (target++)->gains : GainCurve{}, request.rate));
    report.addTo(result);
    FitReport ofFile(sides.size() == 1 || (files.size() == 1 && !side.table) ? "" : channel);
    for (const std::string& warning : side.warnings) ofFile.warn(warning);
    ofFile.addTo(result);
  }
  if (chains.size() == 1 && request.wantsStereo()) chains.push_back(chains.front());
  result.patch += patchOf(chains, request.name, request.rate);
  return result;
}

}  // namespace polebank::analysis
