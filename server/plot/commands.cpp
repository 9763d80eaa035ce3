#include "server/plot/commands.h"

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>

#include "engine/limits.h"
#include "server/plot/sound_plots.h"

namespace polebank {
namespace {

using namespace plot;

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

void addSoundOptions(CLI::App& command, SoundRequest& request) {
  command.add_option("unit", request.unit, "TYPE [NAME VALUE]..., as for /new")
      ->required()
      ->default_str("");
  command.add_option("--each", request.each, "NAME VALUE...: a chart for each of these values")
      ->default_str("");
  command.add_option("--wav", request.wavs, "Recordings of the same sound, to draw beside it")
      ->default_str("");
  command.add_option("--rate", request.rate, "Frames a second")
      ->check(CLI::Range(limits::kMinRate, limits::kMaxRate));
  command.add_option("--floor", request.floorDb, "The lowest level shown, in dB");
}

void addSpectrum(CLI::App& app) {
  const auto request = std::make_shared<SoundRequest>();
  addSoundOptions(addPicture(app, "spectrum", "A unit's spectrum and its worst alias",
                             [request] { return spectrumFigure(*request); }),
                  *request);
}

void addSweep(CLI::App& app) {
  const auto request =
      std::make_shared<SoundRequest>(SoundRequest{{}, {}, {}, Format{}.rate, -140});
  const auto sweep = std::make_shared<SweepRequest>();
  CLI::App& command = addPicture(app, "sweep", "A unit's spectrogram while one input is swept",
                                 [request, sweep] { return sweepFigure(*request, *sweep); });
  addSoundOptions(command, *request);
  command.add_option("--input", sweep->input, "The input to sweep");
  command.add_option("--from", sweep->from, "Its first value");
  command.add_option("--to", sweep->to, "Its last; the sweep is exponential unless it meets 0");
  command.add_option("--seconds", sweep->seconds, "How long the sweep takes");
}

}  // namespace

void addPlotCommands(CLI::App& app) {
  CLI::App& plots = *app.add_subcommand("plot", "Draw what a unit does, as SVG or PNG");
  plots.require_subcommand(1);
  addSpectrum(plots);
  addSweep(plots);
}

}  // namespace polebank
