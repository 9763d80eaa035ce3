// The faders that every instrument has without any /map: /fader/PATH, from 0 to 1.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "protocol/mapping/span.h"

namespace polebank::protocol {

inline constexpr std::string_view kFaderPrefix = "/fader";

/// A control's own path, or else the input's.
std::string shortestPath(InputPort input);

/// A control called `pan` if the instrument has one, else the pan of its `out`.
InputPort panOf(const Instrument& instrument);

/// What is worth a fader: the instrument's controls or, if it has none, the inputs of its nodes
/// that were given a value. They come in the order of the patch.
std::vector<InputPort> fadersOf(const Instrument& instrument);

}  // namespace polebank::protocol
