// The description of a UGen. The checks on SynthDefs, `polebank ugens` and docs/ugens.md read it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/format.h"
#include "engine/ugens/ugen.h"

namespace polebank {

/// What a Ugen is built from.
struct UgenSetup {
  struct Input {
    Rate rate;
    std::optional<float> constant;
  };

  Format format;
  Rate rate;
  int variant;  ///< of its type
  int special;  ///< from the SynthDef: an operator's number, or that of a first control
  std::vector<Input> inputs;
  int outputs;
  int controls;        ///< that the SynthDef has
  std::uint32_t seed;  ///< differs from UGen to UGen

  /// The frames that it gives in a second.
  [[nodiscard]] double sampleRate() const {
    return rate == Rate::kAudio ? format.rate : static_cast<double>(format.rate) / kSliceFrames;
  }
  [[nodiscard]] int inputCount() const { return static_cast<int>(inputs.size()); }
};

struct UgenType {
  static constexpr int kAnyOutputs = -1;

  std::string_view name;
  std::string_view rates;  ///< that it can run at, of "akid": audio, control, scalar and demand
  int inputs;              ///< at least
  int outputs;

  /// Throws a Refusal, which need not name the UGen, for what else it cannot do.
  std::unique_ptr<Ugen> (*make)(const UgenSetup&);

  int variant = 0;  ///< tells apart the types that one class plays

  /// A sentence for the manual, if a user could tell it from scsynth's.
  std::string_view difference = {};
};

using UgenTypes = std::vector<UgenType>;

/// For `UgenType::make`.
template <class Class>
std::unique_ptr<Ugen> makeUgen(const UgenSetup& setup) {
  return std::make_unique<Class>(setup);
}

}  // namespace polebank
