// The command line of `polebank`.
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <map>

#include "engine/limits.h"
#include "server/cli/commands.h"
#include "server/plot/commands.h"

namespace polebank {
namespace {

constexpr int kMaxBlock = 8'192;

template <class Rate>
void addFormatOptions(CLI::App& app, Rate& rate, int& block, int& channels, std::string& simd,
                      SampleType& sampleType) {
  static const std::map<std::string, SampleType> kSampleTypes{
      {"float", SampleType::kFloat}, {"pcm24", SampleType::kPcm24}, {"pcm16", SampleType::kPcm16}};
  app.add_option("--rate", rate, "Frames a second")
      ->check(CLI::Range(limits::kMinRate, limits::kMaxRate));
  app.add_option("--block", block, "Frames rendered at a time")->check(CLI::Range(1, kMaxBlock));
  app.add_option("--channels", channels, "Output channels")
      ->check(CLI::Range(1, limits::kMaxChannels));
  app.add_option("--simd", simd, "Instruction set; `polebank devices` lists them");
  app.add_option_function<std::string>(
         "--format", [&](const std::string& name) { sampleType = kSampleTypes.at(name); },
         "Samples in the WAV file; float unless given")
      ->check(CLI::IsMember(kSampleTypes));
}

void addServe(CLI::App& app, ServeOptions& options, int& status) {
  CLI::App& command = *app.add_subcommand("serve", "Play live, taking OSC messages");
  command.add_option("files", options.files, ".pole files to start with");
  command.add_option("--port", options.port, "OSC port; 0 takes any that is free")
      ->check(CLI::Range(0, 65'535));
  command
      .add_option("--listen", options.listen,
                  "Address to listen on, in place of loopback; 0.0.0.0 or :: for all")
      ->allow_extra_args(false)
      ->default_str("");
  command
      .add_option("--allow", options.allow,
                  "Hear only this network, such as 192.168.1.0/24, and this machine")
      ->allow_extra_args(false)
      ->default_str("");
  command.add_flag("--allow-quit", options.allowQuit, "Let other machines send /quit");
  command.add_option("--audio", options.device.backend, "Sound system")
      ->check(CLI::IsMember({"auto", "jack", "pulse", "alsa", "none"}));
  command.add_option("--device", options.device.name, "Its output device, by name or part of it");
  command
      .add_option("--midi", options.midi,
                  "MIDI ports, by part of their names, or all or none; else all hardware")
      ->allow_extra_args(false)
      ->default_str("");
  command.add_option("--record", options.record, "Write all that is played to this WAV file");
  addFormatOptions(command, options.device.rate, options.device.block, options.device.channels,
                   options.simd, options.sampleType);
  command.callback([&] { status = serve(options); });
}

void addRender(CLI::App& app, RenderOptions& options, int& status) {
  CLI::App& command = *app.add_subcommand("render", "Play .pole and MIDI files into a WAV file");
  command.add_option("files", options.files, "Patches and scores, played together")->required();
  command.add_option("-o,--output", options.output, "The WAV file")->required();
  command.add_option("--seconds", options.seconds, "Length; else until the sound has died away");
  addFormatOptions(command, options.rate, options.block, options.channels, options.simd,
                   options.sampleType);
  command.callback([&] { status = render(options); });
}

int run(int argc, char** argv) {
  CLI::App app("A real-time virtual-analog synth server.", "polebank");
  app.set_version_flag("--version", "polebank " POLEBANK_VERSION);
  app.option_defaults()->always_capture_default();
  app.require_subcommand(0, 1);
  int status = 0;

  ServeOptions serveOptions;
  addServe(app, serveOptions, status);
  RenderOptions renderOptions;
  addRender(app, renderOptions, status);

  std::vector<std::string> files;
  app.add_subcommand("check", "Find the mistakes in .pole files without playing them")
      ->callback([&] { status = check(files); })
      ->add_option("files", files, "Patches and scores, checked together")
      ->required();

  std::string name;
  bool asMarkdown = false;
  CLI::App& units = *app.add_subcommand("units", "Describe the types of node");
  units.add_option("type", name, "Only this one");
  units.add_flag("--markdown", asMarkdown, "As tables");
  units.callback([&] { status = listUnits(name, asMarkdown); });

  app.add_subcommand("presets", "List the built-in instruments")
      ->callback([&] { status = listPresets(name); })
      ->add_option("name", name, "Print this one's .pole file");
  app.add_subcommand("devices", "List the sound devices and MIDI ports")->callback([&] {
    status = listDevices();
  });

  addPlotCommands(app);

  CLI11_PARSE(app, argc, argv);
  if (!app.get_subcommands().empty()) return status;
  std::cerr << app.help();
  return 2;
}

}  // namespace
}  // namespace polebank

int main(int argc, char** argv) {
  try {
    // A file that reaches its size limit must fail the write, not end the process.
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    spdlog::set_default_logger(spdlog::stderr_color_mt("polebank"));
    spdlog::set_pattern("%H:%M:%S.%e %^%l%$: %v");
    return polebank::run(argc, argv);
  } catch (const polebank::ScoreError& error) {
    std::cerr << error.what() << '\n';  // bare, so that an editor can jump to the line
  } catch (const std::exception& error) {
    std::cerr << "polebank: " << error.what() << '\n';
  }
  return 1;
}
