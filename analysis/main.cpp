// The command line of `polebank-analysis`, to which `polebank plot` and `fit-eq` hand over.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <functional>
#include <iostream>
#include <memory>

#include "analysis/fit_eq.h"
#include "analysis/formats/text_lines.h"
#include "analysis/plot/filter_plots.h"
#include "analysis/plot/sound_plots.h"
#include "engine/limits.h"
#include "engine/refusal.h"
#include "io/files.h"

namespace polebank::analysis {
namespace {

/// A subcommand that saves the figure that `draw` makes.
CLI::App& addPicture(CLI::App& app, const std::string& name, const std::string& help,
                     std::function<Figure()> draw) {
  CLI::App& command = *app.add_subcommand(name, help);
  const auto path = std::make_shared<std::string>();
  command.add_option("-o,--output", *path, "The picture, ending in .svg or .png")->required();
  command.callback([path, draw = std::move(draw)] {
    checkPicturePath(*path);
    save(draw(), *path);
  });
  return command;
}

void addRate(CLI::App& command, int& rate) {
  command.add_option("--rate", rate, "Frames a second")
      ->check(CLI::Range(limits::kMinRate, limits::kMaxRate));
}

/// Gives the option for the unit itself.
CLI::Option* addUnitOptions(CLI::App& command, UnitRequest& request, const std::string& each) {
  command
      .add_option("--each", request.each, "NAME VALUE...: a " + each + " for each of these values")
      ->default_str("");
  addRate(command, request.rate);
  return command.add_option("unit", request.unit, "TYPE [NAME VALUE]..., as for /new")
      ->default_str("");
}

void addSoundOptions(CLI::App& command, SoundRequest& request) {
  addUnitOptions(command, request.units, "chart")->required();
  command.add_option("--wav", request.wavs, "Recordings of the same sound, to draw beside it")
      ->default_str("");
  command.add_option("--floor", request.floorDb, "The lowest level shown, in dB");
}

void addSpectrum(CLI::App& app) {
  const auto request = std::make_shared<SoundRequest>();
  addSoundOptions(addPicture(app, "spectrum", "A unit's spectrum and its worst alias",
                             [request] { return spectrumFigure(*request); }),
                  *request);
}

void addSweep(CLI::App& app) {
  const auto request = std::make_shared<SoundRequest>(SoundRequest{{}, {}, -140});
  const auto sweep = std::make_shared<SweepRequest>();
  CLI::App& command = addPicture(app, "sweep", "A unit's spectrogram while one input is swept",
                                 [request, sweep] { return sweepFigure(*request, *sweep); });
  addSoundOptions(command, *request);
  command.add_option("--input", sweep->input, "The input to sweep");
  command.add_option("--from", sweep->from, "Its first value");
  command.add_option("--to", sweep->to, "Its last; the sweep is exponential unless it meets 0");
  command.add_option("--seconds", sweep->seconds, "How long the sweep takes");
}

void addResponse(CLI::App& app) {
  const auto request = std::make_shared<ResponseRequest>();
  CLI::App& command = addPicture(app, "response", "A filter's gain against frequency",
                                 [request] { return responseFigure(*request); });
  addUnitOptions(command, *request, "line")->required();
  command.add_option("--ports", request->ports, "The outputs to draw; else the first")
      ->default_str("");
  command.add_flag("--phase", request->hasPhase, "Draw the phase too");
  command.add_option("--floor", request->floorDb, "The lowest gain shown, in dB");
}

void addQ(CLI::App& app) {
  const auto request = std::make_shared<UnitRequest>();
  CLI::App& command = addPicture(app, "q", "How well a filter keeps its Q as it is tuned",
                                 [request] { return qFigure(*request); });
  addUnitOptions(command, *request, "chart")->required();
}

void addLocus(CLI::App& app) {
  const auto request = std::make_shared<LocusRequest>();
  CLI::App& command = addPicture(app, "locus", "The paths of a filter's poles, or of any roots",
                                 [request] { return locusFigure(*request); });
  addUnitOptions(command, *request, "chart");
  CLI::Option* equation =
      command.add_option("--equation", request->equation,
                         "In place of a unit: in k, and s or z, as \"(s + 1)^4 + k\"");
  equation->excludes("--each");
  command.add_option("--from", request->from, "The equation's first k")->needs(equation);
  command.add_option("--to", request->to, "Its last")->needs(equation);
  command.add_option("--in", request->sweep, "The unit's control that moves")
      ->check(CLI::IsMember({"resonance", "tuning"}))
      ->excludes(equation);
  command
      .add_option("--method", request->method, "Follow the roots, or search the picture for them")
      ->check(CLI::IsMember({"track", "taubin"}));
  command.add_option("--axes", request->axes, "The complex plane, or frequency and Q")
      ->check(CLI::IsMember({"plane", "q"}));
  command.add_option("--reach", request->reach, "How far from the origin the plane is drawn");
}

struct FitCommand {
  std::string path;
  std::string rightPath;
  std::string picture;
  FitRequest request;
};

InputFile readInput(const std::string& path) {
  if (path != "-") return {path, io::readBytes(path)};
  std::string bytes(kMostTableBytes + 1, '\0');  // enough to tell that there are too many
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), stdin));
  if (std::ferror(stdin) != 0) throw Refusal("cannot read the standard input");
  return {path, std::move(bytes)};
}

void printPatch(const FitCommand& command) {
  if (!command.picture.empty()) checkPicturePath(command.picture);
  std::vector<InputFile> files{readInput(command.path)};
  if (!command.rightPath.empty()) files.push_back(readInput(command.rightPath));
  const FitResult result = fitEq(files, command.request);
  for (const std::string& message : result.messages) std::cerr << "polebank: " << message << '\n';
  // The picture of a fit that failed shows why.
  if (!command.picture.empty()) save(result.figure, command.picture);
  if (!result.failure.empty()) throw Refusal("{}", result.failure);
  fmt::print("{}", result.patch);
  if (std::fflush(stdout) != 0) throw Refusal("cannot write the patch to the standard output");
}

void addFitEq(CLI::App& app) {
  const auto given = std::make_shared<FitCommand>();
  FitRequest& request = given->request;
  CLI::App& command =
      *app.add_subcommand("fit-eq", "Print an equaliser patch, from a curve or a list of filters");
  command
      .add_option("curve", given->path,
                  "A table of Hz and dB, or the filters of AutoEq, Equalizer APO or REW; - for "
                  "the standard input")
      ->required();
  command.add_option("right", given->rightPath, "A second one, for the right channel");
  command.add_option("--sections", request.fit.sections, "At most this many");
  command.add_option("--tolerance", request.fit.tolerance, "dB of error not worth another section");
  command
      .add_option("--algorithm", request.fit.algorithm,
                  "Add each section at the largest error, or put one on every peak and dip")
      ->check(CLI::IsMember({"greedy", "extrema"}));
  command.add_flag("!--no-refine", request.fit.refines, "Fit only the gains, as the thesis does");
  command.add_flag("--invert", request.target.inverts,
                   "Flatten the curve, as for a measured loudspeaker");
  command.add_option("--smooth", request.target.smoothing, "Octaves to average the curve over");
  command.add_option("--from", request.target.from, "Hz below which the curve is ignored");
  command.add_option("--to", request.target.to, "Hz above which it is");
  command.add_option("--max-boost", request.fit.mostBoost, "dB that no frequency is raised past");
  command.add_option("--max-error", request.mostError, "dB rms of error past which the fit fails");
  command.add_option("--column", request.column, "The levels' heading, or number from 1");
  command.add_flag("--stereo", request.isStereo, "Make a chain of nodes for each channel");
  command.add_option("--right-column", request.rightColumn, "The levels of the right channel");
  command.add_option("--decimal", request.decimal, "The table's mark, if it is in doubt")
      ->check(CLI::IsMember({"point", "comma"}));
  command.add_option("--name", request.name, "Of the first node; the sections add a number");
  command.add_option("--plot", given->picture, "Draw the fit in this .svg or .png file");
  addRate(command, request.rate);
  command.callback([given] { printPatch(*given); });
}

int run(int argc, char** argv) {
  // Users reach it through polebank, so that is the name in its help.
  CLI::App app("Plots and equaliser fitting for Polebank.", "polebank");
  app.set_version_flag("--version", "polebank " POLEBANK_VERSION);
  app.option_defaults()->always_capture_default();
  app.require_subcommand(0, 1);

  CLI::App& plots = *app.add_subcommand("plot", "Draw what a unit does, as SVG or PNG");
  plots.require_subcommand(1);
  addSpectrum(plots);
  addSweep(plots);
  addResponse(plots);
  addQ(plots);
  addLocus(plots);
  addFitEq(app);

  CLI11_PARSE(app, argc, argv);
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return 2;
}

}  // namespace
}  // namespace polebank::analysis

int main(int argc, char** argv) {
  try {
    // A file that reaches its size limit must fail the write, not end the process.
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    return polebank::analysis::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::cerr << "polebank: the machine has not enough memory for that\n";
  } catch (const std::exception& error) {
    std::cerr << "polebank: " << error.what() << '\n';
  }
  return 1;
}
