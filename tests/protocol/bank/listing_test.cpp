// The bank's names, families and controls, in the code and in the manual.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "tests/protocol/bank/audition.h"
#include "tests/support/process.h"

namespace polebank::test {
namespace {

using protocol::Preset;

Words controlsIn(const Preset& preset) {
  Words controls;
  std::istringstream words{std::string(preset.text)};
  for (std::string last, word; words >> word; last = word) {
    if (word == "control" && last.starts_with('/')) {
      controls.push_back(last.substr(last.rfind('/') + 1));
    }
  }
  return controls;
}

TEST(BankListing, EachPresetHasASummaryAndStandsWithItsFamily) {
  EXPECT_GE(protocol::presets().size(), 40U);
  std::vector<std::string_view> families;
  for (const Preset& preset : protocol::presets()) {
    EXPECT_TRUE(preset.summary().ends_with('.')) << preset.name;
    EXPECT_GE(controlsIn(preset).size(), 2U) << preset.name;
    if (families.empty() || families.back() != preset.family()) families.push_back(preset.family());
  }
  EXPECT_THAT(families, testing::ElementsAreArray(protocol::kPresetFamilies));
}

TEST(BankListing, ReleasedPresetsKeepTheirControls) {
  const std::map<std::string, Words> released{
      {"bass", {"cutoff", "resonance", "sweep", "decay"}},
      {"choir", {"vowel", "attack", "release"}},
      {"ebow", {"damping", "release"}},
      {"hat", {"cutoff", "decay"}},
      {"keys", {"cutoff", "resonance", "attack", "release"}},
      {"kick", {"tune", "decay"}},
      {"lead", {"cutoff", "resonance", "sweep", "vibrato"}},
      {"pad", {"cutoff", "motion", "attack", "release", "pan"}},
      {"phaser", {"cutoff", "rate", "release"}},
      {"piano", {"cutoff", "detune", "coupling", "release"}},
      {"pluck", {"cutoff", "damping", "release"}},
      {"snare", {"tune", "decay"}},
      {"whistle", {"breath", "release"}}};
  for (const auto& [name, controls] : released) {
    EXPECT_THAT(controlsIn(protocol::findPreset(name)), testing::IsSupersetOf(controls)) << name;
  }
}

TEST(BankListing, TheManualHasARowForEach) {
  const std::string page = readFile(POLEBANK_SOURCE_DIR "/docs/presets.md");
  for (const Preset& preset : protocol::presets()) {
    const std::string row = fmt::format("| `{}` | {} | `{}` |", preset.name, preset.summary(),
                                        fmt::join(controlsIn(preset), "`, `"));
    EXPECT_NE(page.find(row), std::string::npos) << row;
  }
}

}  // namespace
}  // namespace polebank::test
