// The commands that only print what there is.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/native/presets.h"
#include "server/audio/device.h"
#include "server/audio/outputs.h"
#include "server/cli/commands.h"
#include "server/midi/midi_sources.h"

namespace polebank::server {
namespace {

/// Kind, name, default, range, meaning.
using Row = std::array<std::string, 5>;

std::string describe(Range range) {
  return range.high == Range{}.high ? "" : fmt::format("{} to {}", range.low, range.high);
}

std::vector<Row> rowsOf(const UnitType& type) {
  std::vector<Row> rows;
  rows.reserve(type.inputs.size() + type.settings.size() + type.outputs.size());
  for (const InputSpec& input : type.inputs) {
    rows.push_back({"input", std::string(input.name), fmt::format("{}", input.initial),
                    describe(input.range), std::string(input.help)});
  }
  for (const SettingSpec& setting : type.settings) {
    Row& row = rows.emplace_back(Row{"setting", std::string(setting.name),
                                     fmt::format("{}", setting.initial), describe(setting.range),
                                     std::string(setting.help)});
    if (setting.longestList > 0 || setting.isFile) row[2].clear();
    if (setting.choices.empty()) continue;
    row[2] = setting.choices.at(static_cast<std::size_t>(setting.initial));
    row[3] = fmt::format("{}", fmt::join(setting.choices, ", "));
  }
  for (const OutputSpec& output : type.outputs) {
    rows.push_back({"output", std::string(output.name), "", "", std::string(output.help)});
  }
  return rows;
}

void printAsText(const UnitType& type) {
  fmt::print("{}: {}\n", type.name, type.help);
  for (const auto& [kind, name, initial, range, help] : rowsOf(type)) {
    fmt::print("  {:8}{:10}{:8}{}{}\n", kind, name, initial, help,
               range.empty() ? "" : " (" + range + ")");
  }
}

void printAsMarkdown(const UnitType& type) {
  fmt::print("## {}\n\n{}\n\n| | name | default | range | meaning |\n", type.name, type.help);
  fmt::print("| --- | --- | --- | --- | --- |\n");
  for (const auto& [kind, name, initial, range, help] : rowsOf(type)) {
    fmt::print("| {} | `{}` | {} | {} | {} |\n", kind, name, initial, range, help);
  }
}

void printMidiSources() {
  std::vector<MidiSource> sources = jackMidiSources(JackClient("polebank-list"));
  std::ranges::copy(alsaMidiSources(), std::back_inserter(sources));
  fmt::print("MIDI:{}\n", sources.empty() ? " no ports" : "");
  for (const MidiSource& source : sources) {
    fmt::print("  {}{}\n", quote(source.name), source.isHardware ? " (hardware)" : "");
  }
}

}  // namespace

int listUnits(const std::string& type, bool asMarkdown) {
  const auto print = asMarkdown ? printAsMarkdown : printAsText;
  if (!type.empty()) {
    print(findUnitType(type));
    return 0;
  }
  for (const UnitType* each : unitTypes()) {
    if (each != unitTypes().front()) fmt::print("\n");
    print(*each);
  }
  return 0;
}

int listPresets(const std::string& name) {
  if (!name.empty()) {
    fmt::print("{}", protocol::findPreset(name).text);
    return 0;
  }
  for (const protocol::Preset& preset : protocol::presets()) {
    fmt::print("{:11} {:9} {}\n", preset.name, preset.family(), preset.summary());
  }
  return 0;
}

int listDevices() {
  prepareSoundLibraries({});
  for (const std::string_view backend : kBackends) {
    const std::vector<OutputInfo> outputs = listOutputs(backend);
    fmt::print("{}:{}\n", backend, outputs.empty() ? " no output devices" : "");
    for (const OutputInfo& output : outputs) {
      const std::string abilities =
          fmt::format("{} channels, {} Hz", output.channels, output.preferredRate);
      fmt::print("  {}{}: {}\n", quote(output.name), output.isDefault ? " (default)" : "",
                 output.trouble.empty() ? abilities : output.trouble);
    }
    for (const std::string& input : listInputs(backend)) fmt::print("  input {}\n", quote(input));
  }
  fmt::print("none: always there; plays in real time, unheard\n");
  printMidiSources();
  fmt::print("SIMD targets:");
  for (const SimdTarget& target : simdTargets()) fmt::print(" {}", target.name());
  fmt::print("\n");
  return 0;
}

}  // namespace polebank::server
