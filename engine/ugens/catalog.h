// Every UGen there is. The build finds them, so a new one needs no line here.
#pragma once

#include <span>
#include <string_view>

#include "engine/ugens/ugen_type.h"

namespace polebank {

/// Sorted by name, each making its UGens as compiled for `target`.
std::span<const UgenType> ugenTypes(SimdTarget target);

/// Null if there is none.
const UgenType* findUgenType(std::string_view name, SimdTarget target);

}  // namespace polebank
