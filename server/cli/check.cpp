#include <fmt/format.h>

#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "engine/control/synth_keeper.h"
#include "engine/engine.h"
#include "engine/limits.h"
#include "io/local_disk.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/playback/score_files.h"
#include "protocol/scsynth/synth_def_file.h"
#include "server/cli/commands.h"
#include "server/cli/warning.h"
#include "server/service/general_midi.h"

namespace polebank::server {
namespace {

/// Prints a line for each SynthDef of a file, and returns whether all will run. Each is started
/// too, since only then is the memory known that its delays need.
bool checkSynthDefs(const std::string& file, Controller& controller) {
  std::vector<SynthDef> defs;
  const std::string shown = io::shownPath(file);
  const std::string bytes = io::readBytes(file);
  try {
    defs = protocol::scsynth::readSynthDefs(bytes);
    if (defs.empty()) throw Refusal("it holds no SynthDef");
  } catch (const Refusal& refusal) {
    fmt::print(stderr, "{}: {}\n", shown, refusal.what());
    return false;
  }
  bool allRun = true;
  for (const SynthDef& def : defs) {
    try {
      std::shared_ptr<SynthInstrument> instrument = controller.synths().define(def);
      controller.synths().start(instrument, def.controls, 0);
      fmt::print("ok: {}: the SynthDef {} will run\n", shown, quote(def.name));
    } catch (const Refusal& refusal) {
      fmt::print(stderr, "{}: {}\n", shown, refusal.what());
      allRun = false;
    }
    controller.discard();
    controller.synths().takeNews();
  }
  return allRun;
}

void checkTogether(const CheckOptions& options, const Format& format) {
  const io::SampleFolders samples(options.samples);
  bool hasWarned = false;
  const auto warn = [&](const std::string& warning) {
    printWarning(warning);
    hasWarned = true;
  };
  for (const std::string& warning : samples.warnings()) warn(warning);
  const protocol::Score score =
      afterGeneralMidi(options.generalMidi, io::readScore(options.files, samples));
  const protocol::ScoreLength length =
      protocol::checkScore(score, format, warn, io::LocalDisk(samples));
  fmt::print("ok: {} messages over {:g} seconds{}\n", score.events().size(),
             format.seconds(length.frames), hasWarned ? ", with warnings" : "");
}

/// A folder stands for the .scsyndef files under it.
CheckOptions withFoldersOpened(CheckOptions options) {
  for (const std::string& name : std::exchange(options.files, {})) {
    std::vector<std::string> files{name};
    if (std::error_code error; std::filesystem::is_directory(name, error)) {
      files = io::LocalDisk().filesUnder(name, ".scsyndef");
      if (files.empty()) throw Refusal("there is no .scsyndef file in {}", io::shownPath(name));
    }
    options.files.insert(options.files.end(), files.begin(), files.end());
  }
  return options;
}

}  // namespace

int check(const CheckOptions& given) {
  const CheckOptions options = withFoldersOpened(given);
  const Format format{.inputs = limits::kMaxChannels};  // whatever comes in later
  std::unique_ptr<Engine> engine;
  bool allRun = true;
  bool hasScore = false;
  for (const std::string& file : options.files) {
    if (!protocol::isNameOfSynthDefs(file)) {
      hasScore = true;
      continue;
    }
    if (!engine) engine = std::make_unique<Engine>(format);
    allRun = checkSynthDefs(file, engine->controller()) && allRun;
  }
  if (allRun && hasScore) checkTogether(options, format);
  return allRun ? 0 : 1;
}

}  // namespace polebank::server
