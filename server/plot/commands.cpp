#include "server/plot/commands.h"

#include <CLI/CLI.hpp>

namespace polebank {

void addPlotCommands(CLI::App& app) {
  app.add_subcommand("plot", "Draw what a unit does, as SVG or PNG")->require_subcommand(1);
}

}  // namespace polebank
