#pragma once

#include "analysis/chart/canvas.h"

namespace polebank::analysis {

/// Draws a chart within `cell`: its data, axes, title and legend.
void paint(const Chart& chart, Box cell, Canvas& canvas);

}  // namespace polebank::analysis
