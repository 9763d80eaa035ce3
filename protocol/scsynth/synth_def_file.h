// SuperCollider's .scsyndef format, which /d_recv also carries.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/synths/synth_def.h"

namespace polebank::protocol::scsynth {

inline constexpr std::size_t kMaxSynthDefFileBytes = std::size_t{64} << 20U;

/// Other first values for all of a SynthDef's controls, under a name such as "bell.high".
struct Variant {
  std::string name;
  std::vector<float> controls;
};

struct FiledSynthDef {
  SynthDef def;
  std::vector<Variant> variants = {};
};

/// Reads versions 1 and 2. Throws a Refusal that says where the bytes go wrong. Whether the graphs
/// make sense is left to the engine.
std::vector<FiledSynthDef> readSynthDefFile(std::string_view bytes);

/// The same without the variants.
std::vector<SynthDef> readSynthDefs(std::string_view bytes);

/// As it stands in a file of version 2, after the heading.
std::string encodeSynthDef(const FiledSynthDef& filed);

/// A file of version 2 with those encoded SynthDefs, of which there may be 32,767.
std::string encodeSynthDefFile(std::span<const std::string_view> encoded);

}  // namespace polebank::protocol::scsynth
