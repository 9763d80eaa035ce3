// The picture of `fit-eq --plot`.
#pragma once

#include <string>

#include "analysis/chart/chart.h"
#include "analysis/eq/chain.h"

namespace polebank::analysis {

/// Each stage in grey, and the whole. With a `target`, that and the error too.
Chart equaliserChart(std::string title, const Chain& chain, const GainCurve& target, int rate);

}  // namespace polebank::analysis
