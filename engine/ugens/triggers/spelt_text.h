// A SynthDef has no strings or lists: it gives a length, and then an input for each item.
#pragma once

#include <string>

#include "engine/ugens/ugen_type.h"

namespace polebank {

/// The constant at `input`, which counts inputs after it. Throws a Refusal if they are not there.
int countAt(const UgenSetup& setup, int input);

/// The text whose length is at `input`. Throws a Refusal.
std::string textSpeltFrom(const UgenSetup& setup, int input);

}  // namespace polebank
