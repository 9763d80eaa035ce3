// What the filters do to a small signal, from the curves and constants that their kernels run.
// Frequencies are in cycles a frame. An `output` is the name of one of the unit's, or empty for its
// first.
#pragma once

#include <string_view>

#include "engine/dsp/eq_design.h"
#include "engine/dsp/ladder_design.h"
#include "engine/dsp/transfer_function.h"
#include "engine/dsp/two_pole_design.h"

namespace polebank {

/// `overdrive` multiplies the feedback that `q` asks for.
TransferFunction ladderAt(ladder::Model model, double frequency, double q,
                          std::string_view output = {}, double overdrive = 1);
TransferFunction polygonAt(int stages, double frequency, double q);
TransferFunction svfAt(svf::Model model, double frequency, double q, std::string_view output = {});
TransferFunction wiseAt(double frequency, double q, std::string_view output = {});
TransferFunction resonatorAt(double frequency, double width);

/// One stage.
TransferFunction allpassAt(double frequency);
TransferFunction dcBlockAt(double frequency);
TransferFunction eqAt(const eq::Section& section, int rate);

}  // namespace polebank
