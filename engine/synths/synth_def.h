// One of SuperCollider's SynthDefs, as its file has it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "engine/ugens/ugen.h"

namespace polebank {

struct SynthDef {
  struct Source {
    static constexpr int kConstant = -1;

    int ugen;    ///< an earlier one, or kConstant
    int output;  ///< or the constant's place

    auto operator<=>(const Source&) const = default;
  };

  struct Node {
    std::string type;
    Rate rate = Rate::kAudio;
    int special = 0;
    std::vector<Source> inputs = {};
    int outputs = 1;
  };

  struct ControlName {
    std::string name;
    int first;  ///< it goes on as an array until the next that has a name
  };

  std::string name;
  std::vector<float> constants = {};
  std::vector<float> controls = {};  ///< their first values
  std::vector<ControlName> controlNames = {};
  std::vector<Node> ugens = {};
};

namespace limits {

inline constexpr std::size_t kMaxSynths = 8'192;  // past that one is refused; none is ever stolen
inline constexpr std::size_t kMaxSynthBytes = std::size_t{2} << 30;  // of all, with delay lines

// Of one SynthDef.
inline constexpr std::size_t kMaxUgens = 32'768;
inline constexpr std::size_t kMaxUgenPorts = 262'144;  // all its inputs and outputs
inline constexpr std::size_t kMaxControls = 16'384;
inline constexpr int kMaxAudioWires = 1'024;  // in use at once
inline constexpr int kMaxStateRows = 262'144;
inline constexpr int kMaxDemandDepth = 64;

}  // namespace limits

}  // namespace polebank
