#pragma once

namespace CLI {
class App;
}

namespace polebank::analysis {

/// Adds `plot` and `fit-eq` to the command line of `polebank`.
void addPlotCommands(CLI::App& app);

}  // namespace polebank::analysis
