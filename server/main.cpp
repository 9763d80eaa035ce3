// The command line of `polebank`.
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "server/cli/apply_config.h"
#include "server/cli/commands.h"
#include "server/cli/hand_over.h"
#include "server/system/log.h"

namespace polebank::server {
namespace {

constexpr int kMaxBlock = 8'192;

template <class Rate>
void addFormatOptions(CLI::App& app, Rate& rate, int& block, int& channels, std::string& simd,
                      int& threads, SampleType& sampleType, Overs& overs) {
  static const std::map<std::string, SampleType> kSampleTypes{
      {"float", SampleType::kFloat}, {"pcm24", SampleType::kPcm24}, {"pcm16", SampleType::kPcm16}};
  app.add_option("--rate", rate, "Frames a second")
      ->check(CLI::Range(limits::kMinRate, limits::kMaxRate));
  app.add_option("--block", block, "Frames rendered at a time")->check(CLI::Range(1, kMaxBlock));
  app.add_option("--channels", channels, "Output channels")
      ->check(CLI::Range(1, limits::kMaxChannels));
  app.add_option("--simd", simd, "Instruction set; `polebank devices` lists them");
  app.add_option("--threads", threads, "Threads that share the voices; the samples are the same")
      ->check(CLI::Range(1, limits::kMaxThreads));
  app.add_option_function<std::string>(
         "--overs",
         [&](const std::string& name) { overs = name == "clip" ? Overs::kClip : Overs::kLimit; },
         "What the output does past full scale; limit unless given")
      ->transform(CLI::IsMember({"limit", "clip"}, CLI::ignore_case));
  app.add_option_function<std::string>(
         "--format", [&](const std::string& name) { sampleType = kSampleTypes.at(name); },
         "Samples in the file; float unless given, or pcm24 for FLAC")
      ->transform(CLI::IsMember(kSampleTypes, CLI::ignore_case));
}

void addSamplesOption(CLI::App& command, std::vector<std::string>& folders) {
  command.add_option("--samples", folders, "A folder of sound files; give it once for each")
      ->type_name(kPathType)
      ->allow_extra_args(false)
      ->default_str("");
}

void addGeneralMidiOption(CLI::App& command, bool& isWanted) {
  command.add_flag("--gm", isWanted, "Play General MIDI: program changes choose built-in sounds");
}

void addServeOptions(CLI::App& command, ServeOptions& options) {
  const auto addList = [&](const char* name, std::vector<std::string>& list, const char* help) {
    command.add_option(name, list, help)->allow_extra_args(false)->default_str("");
  };
  auto& [live, fixed, config] = options;
  command.add_option("files", live.files, ".pole files to start with")->type_name(kPathType);
  command.add_option("--config", config, "Options, in place of ~/.config/polebank/polebank.conf")
      ->type_name(kPathType)
      ->configurable(false);
  command.add_option("--port", fixed.port, "OSC port; 0 takes any that is free")
      ->check(CLI::Range(0, 65'535));
  addList("--listen", fixed.listen,
          "Address to listen on, in place of loopback; 0.0.0.0 or :: for all");
  addList("--allow", live.allow,
          "Hear only this network, such as 192.168.1.0/24, and this machine");
  command.add_flag("--allow-quit", live.allowQuit, "Let other machines send /quit");
  command.add_flag("--follow-clocks", live.followClocks,
                   "Correct the timetags of senders whose clocks are wrong");
  command.add_option("--audio", fixed.device.backend, "Sound system")
      ->transform(CLI::IsMember({"auto", "jack", "pulse", "alsa", "none"}, CLI::ignore_case));
  command.add_option("--device", fixed.device.name,
                     "Its output, by a part of its name or as hw:1,0");
  command
      .add_option("--inputs", fixed.device.inputs, "Input channels, for the input units to hear")
      ->check(CLI::Range(0, limits::kMaxChannels));
  command.add_option("--input-device", fixed.device.inputName,
                     "Where they come from, by name or part of it");
  addList("--midi", fixed.midi,
          "MIDI ports, by part of their names, or all or none; else all hardware");
  addGeneralMidiOption(command, live.generalMidi);
  command.add_option("--state", fixed.state, "Keep the patch in this file, and start from it")
      ->type_name(kPathType);
  command.add_option("--patches", live.patches, "The folder of /save and /load")
      ->type_name(kPathType);
  addSamplesOption(command, live.samples);
  command.add_option("--record", fixed.record, "Write all that is played to this WAV file")
      ->type_name(kPathType);
  addFormatOptions(command, fixed.device.rate, fixed.device.block, fixed.device.channels,
                   fixed.simd, fixed.threads, fixed.sampleType, fixed.overs);
}

/// The command line, and the config file for what that leaves out.
ServeOptions readServeOptions(int argc, char** argv) {
  ServeOptions options;
  CLI::App app;
  CLI::App& command = *app.add_subcommand("serve");
  addServeOptions(command, options);
  app.parse(argc, argv);
  if (options.config.empty()) options.config = findConfigFile();
  if (!options.config.empty()) applyConfig(command, options.config);
  return options;
}

/// Clients that take a program's path and no more can be given a link by such a name.
bool isCalledScsynth(std::string_view program) {
  return program.ends_with("scsynth");
}

/// Unlike `serve`, it reads a config file only if one is named.
int runAsScsynth(const std::vector<std::string>& words) {
  logAsScsynth(0, Patience::kEndless);
  ScsynthOptions options = readScsynthOptions(words);
  if (options.wantsHelp || options.wantsVersion) {
    std::cout << (options.wantsHelp ? scsynthHelp()
                                    : "scsynth 3.13.0 (Polebank " POLEBANK_VERSION ")\n");
    return 0;
  }
  ServeOptions own;
  if (!options.others.empty()) {
    CLI::App app;
    addServeOptions(app, own);
    app.parse(std::vector(options.others.rbegin(), options.others.rend()));
    if (!own.config.empty()) applyConfig(app, own.config);
  }
  logAsScsynth(options.verbosity, options.offline ? Patience::kEndless : Patience::kNone);
  return standInForScsynth(options, std::move(own));
}

void addRender(CLI::App& app, RenderOptions& options, int& status) {
  CLI::App& command =
      *app.add_subcommand("render", "Play .pole, .osc and MIDI files into a sound file");
  command.add_option("files", options.files, "Patches and scores, played together")->required();
  command.add_option("-o,--output", options.output, "The WAV file, or FLAC or Ogg by its ending")
      ->required();
  command.add_option("--input", options.input, "A sound file for the input units to hear");
  command.add_option("--seconds", options.seconds, "Length; else until the sound has died away");
  addSamplesOption(command, options.samples);
  addGeneralMidiOption(command, options.generalMidi);
  addFormatOptions(command, options.rate, options.block, options.channels, options.simd,
                   options.threads, options.sampleType, options.overs);
  command.callback([&] { status = render(options); });
}

/// The other program reads the whole command line again, so this one need not know its options.
void addAnalysisCommand(CLI::App& app, const char* name, const char* help, char** argv) {
  CLI::App& command = *app.add_subcommand(name, help);
  if (hasAnalysisProgram()) {
    command.preparse_callback([argv](std::size_t /*words*/) { handOverToAnalysis(argv); });
  } else {
    command.prefix_command()->footer(whyAnalysisIsMissing());
    command.callback([] { throw Refusal("{}", whyAnalysisIsMissing()); });
  }
}

int run(int argc, char** argv) {
  if (argc > 0 && isCalledScsynth(argv[0])) return runAsScsynth({argv + 1, argv + argc});
  if (argc > 1 && argv[1] == std::string_view("scsynth")) {
    return runAsScsynth({argv + 2, argv + argc});
  }

  CLI::App app("A real-time virtual-analog synth server.", "polebank");
  app.set_version_flag("--version", "polebank " POLEBANK_VERSION);
  app.option_defaults()->always_capture_default();
  app.require_subcommand(0, 1);
  int status = 0;

  ServeOptions serveOptions;
  CLI::App& serveCommand = *app.add_subcommand("serve", "Play live, taking OSC messages");
  addServeOptions(serveCommand, serveOptions);
  serveCommand.callback([&] {
    const auto read = [=] { return readServeOptions(argc, argv); };
    status = serve(read(), read);
  });
  app.add_subcommand("scsynth", "Stand in for scsynth, with its command line");
  RenderOptions renderOptions;
  addRender(app, renderOptions, status);

  CheckOptions checkOptions;
  CLI::App& checkCommand =
      *app.add_subcommand("check", "Find the mistakes in patches, scores and SynthDefs, unheard");
  checkCommand
      .add_option("files", checkOptions.files,
                  "Patches, scores and .scsyndef files, checked together")
      ->required();
  addSamplesOption(checkCommand, checkOptions.samples);
  addGeneralMidiOption(checkCommand, checkOptions.generalMidi);
  checkCommand.callback([&] { status = check(checkOptions); });

  std::string name;
  bool asMarkdown = false;
  CLI::App& units = *app.add_subcommand("units", "Describe the types of node");
  units.add_option("type", name, "Only this one");
  units.add_flag("--markdown", asMarkdown, "As tables");
  units.callback([&] { status = listUnits(name, asMarkdown); });

  CLI::App& ugens = *app.add_subcommand("ugens", "List the UGens that SynthDefs can use");
  ugens.add_option("name", name, "Only this one");
  ugens.add_flag("--markdown", asMarkdown, "As a table");
  ugens.callback([&] { status = listUgens(name, asMarkdown); });

  app.add_subcommand("presets", "List the built-in instruments")
      ->callback([&] { status = listPresets(name); })
      ->add_option("name", name, "Print this one's .pole file");
  app.add_subcommand("devices", "List the sound devices and MIDI ports")->callback([&] {
    status = listDevices();
  });

  addAnalysisCommand(app, "plot", "Draw what a unit does, as SVG or PNG", argv);
  addAnalysisCommand(app, "fit-eq", "Print an equaliser patch, from a curve or a list of filters",
                     argv);

  CLI11_PARSE(app, argc, argv);
  if (!app.get_subcommands().empty()) return status;
  std::cerr << app.help();
  return 2;
}

void printError(std::string_view heading, std::string_view text) {
  if (logsAsScsynth()) {
    spdlog::error("{}", text);
  } else {
    std::cerr << heading << text << '\n';
  }
}

}  // namespace
}  // namespace polebank::server

int main(int argc, char** argv) {
  try {
    // A file that reaches its size limit must fail the write, not end the process.
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    polebank::server::startLog();
    return polebank::server::run(argc, argv);
  } catch (const polebank::protocol::ScoreError& error) {
    polebank::server::printError("", error.what());  // bare, so that an editor can jump to the line
  } catch (const std::bad_alloc&) {
    polebank::server::printError("polebank: ", "the machine has not enough memory for that");
  } catch (const std::exception& error) {
    polebank::server::printError("polebank: ", error.what());
  }
  return 1;
}
