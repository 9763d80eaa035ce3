// SynthDefs that put each UGen of the table to the test, whatever it is.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/control/controller.h"
#include "engine/control/synth_keeper.h"
#include "engine/ugens/ugen_type.h"

namespace polebank::test {

enum class InputValues : std::uint8_t { kOrdinary, kWild };

/// A few for each rate that it has, with inputs of all rates drawn at random. Each has the controls
/// `out`, the bus for the UGen's first output, and `a` and `b`, which some inputs follow. Fails the
/// test if the UGen refuses all that it is offered at some rate.
std::vector<std::shared_ptr<SynthInstrument>> randomInstruments(SynthKeeper& synths,
                                                                const UgenType& type,
                                                                InputValues values);

/// Starts three Synths of each with wild inputs, and has wild things happen to them within 512
/// frames. There are buffers 0 and 1.
void playWildly(Controller& controller, const UgenType& type);

}  // namespace polebank::test
