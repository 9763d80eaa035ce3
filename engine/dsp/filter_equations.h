#pragma once

#include "engine/dsp/ladder_design.h"
#include "engine/dsp/polynomial.h"
#include "engine/dsp/two_pole_design.h"

namespace polebank {

Polynomial ladderAt(ladder::Model model, double frequency, double q);
Polynomial polygonAt(int stages, double frequency, double q);
Polynomial svfAt(svf::Model model, double frequency, double q);
Polynomial wiseAt(double frequency, double q);
Polynomial resonatorAt(double frequency, double width);

}  // namespace polebank
