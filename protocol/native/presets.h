// The built-in instruments: the .pole files of presets/, compiled into the program.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "protocol/native/request.h"

namespace polebank::protocol {

/// Its text makes one instrument, called /NAME, and touches nothing else. It begins with two
/// comments: "# SUMMARY" and "# Family: FAMILY".
struct Preset {
  std::string_view name;
  std::string_view text;

  [[nodiscard]] std::string_view summary() const;
  [[nodiscard]] std::string_view family() const;
};

/// In the order in which they are listed.
inline constexpr auto kPresetFamilies = std::to_array<std::string_view>(
    {"keyboard", "bass", "lead", "pad", "string", "wind", "pluck", "mallet", "effect", "drum"});

/// What plays when no instrument is named.
inline constexpr std::string_view kDefaultPreset = "keys";

/// Family by family, and within each by name.
const std::vector<Preset>& presets();

/// Throws a Refusal that names the nearest.
const Preset& findPreset(std::string_view name);

/// Builds a preset under another path. Throws a Refusal, leaving nothing of it, if that fails.
void build(const native::NewFromPreset& request, Controller& controller);

/// The instrument called `name`, with or without its slash, for playing notes on. If there is none
/// it is built from the preset of that name, or for "default" from the default. Throws a Refusal.
const Instrument& provideInstrument(Controller& controller, std::string_view name);

}  // namespace polebank::protocol
