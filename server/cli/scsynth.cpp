// `polebank scsynth`: what scsynth's options mean for `serve` and `render`.
#include <spdlog/spdlog.h>

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

#include "engine/refusal.h"
#include "io/sound_formats.h"
#include "server/cli/commands.h"

namespace polebank::server {
namespace {

/// sclang starts the next server as soon as the last has said that it will stop.
constexpr double kRebootSeconds = 3;

/// Nothing for the hardware, which sclang calls "system" even where JACK has other names for it.
std::optional<std::string> jackPortsIn(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr || value == std::string_view("system")) return std::nullopt;
  return value;
}

ScsynthAudio audioOf(const ScsynthOptions& options) {
  ScsynthAudio audio{.jackOutputs = jackPortsIn("SC_JACK_DEFAULT_OUTPUTS"),
                     .jackInputs = jackPortsIn("SC_JACK_DEFAULT_INPUTS"),
                     .device = options.device,
                     .inputDevice = options.inputDevice};
  std::string client = options.device.empty() ? options.inputDevice : options.device;
  if (const std::size_t colon = client.find(':'); colon != std::string::npos) {
    audio.jackServer = client.substr(0, colon);
    client.erase(0, colon + 1);
  }
  if (!client.empty()) audio.jackClient = client;
  return audio;
}

ScsynthFiles filesOf(const ScsynthOptions& options) {
  if (std::error_code error;
      !options.root.empty() && !std::filesystem::is_directory(options.root, error)) {
    throw Refusal("-P needs a folder, and {} is not one", io::shownPath(options.root));
  }
  return {options.root, options.loadsSynthDefs};
}

int serveAsScsynth(const ScsynthOptions& options, ServeOptions own) {
  if (!options.udpPort && !options.tcpPort) {
    throw Refusal("give a port with -u or -t, or a score with -N; -h lists the options");
  }
  ServeOptions::Fixed& fixed = own.fixed;
  fixed.scsynth = ServeOptions::AsScsynth{
      .ports = {options.udpPort, options.tcpPort, options.password, kRebootSeconds},
      .logins = options.logins,
      .isAnnounced = options.isAnnounced,
      .files = filesOf(options)};
  if (!options.address.empty()) fixed.listen = {options.address};
  if (fixed.midi.empty()) fixed.midi = {"none"};  // the keyboards are sclang's

  DeviceRequest& device = fixed.device;
  device.channels = options.outputs;
  device.inputs = options.inputs;
  device.scsynth = audioOf(options);
  if (options.block > 0) device.block = options.block;
  if (options.rate > 0) {
    device.rate = options.rate;
    device.insistsOnRate = false;
  }
  return serve(own, {});
}

int renderAsScsynth(const ScsynthOptions& options, const ScsynthOptions::Offline& offline,
                    ServeOptions own) {
  return render({.files = std::move(own.live.files),
                 .output = offline.output,
                 .input = offline.input,
                 .samples = own.live.samples,
                 .generalMidi = own.live.generalMidi,
                 .rate = offline.rate,
                 .channels = options.outputs,
                 .simd = own.fixed.simd,
                 .threads = own.fixed.threads,
                 .overs = own.fixed.overs,
                 .scsynth = RenderOptions::AsScsynth{
                     .score = offline.score,
                     .fileFormat = io::soundFormatOf(offline.headerFormat, offline.sampleFormat),
                     .inputs = options.inputs,
                     .files = filesOf(options)}});
}

}  // namespace

int standInForScsynth(const ScsynthOptions& options, ServeOptions own) {
  for (const std::string& warning : options.warnings) spdlog::warn("{}", warning);
  if (options.threads > 0) own.fixed.threads = options.threads;
  return options.offline ? renderAsScsynth(options, *options.offline, std::move(own))
                         : serveAsScsynth(options, std::move(own));
}

}  // namespace polebank::server
