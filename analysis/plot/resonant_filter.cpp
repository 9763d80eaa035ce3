#include "analysis/plot/resonant_filter.h"

#include <algorithm>

#include "engine/dsp/filter_equations.h"
#include "engine/dsp/ladder_design.h"
#include "engine/dsp/two_pole_design.h"
#include "engine/refusal.h"

namespace polebank::analysis {

ResonantFilter resonantFilter(const TypedUnit& unit) {
  const std::string_view type = unit.type->name;
  const double rate = unit.setup.format.rate;
  ResonantFilter filter{.tuning = {"cutoff", 10, ladder::kHighestCutoff * rate, {}},
                        .resonance = {"q", 0.5, 1000, {0.7, 2, 5, 20, 100, 1000}},
                        .characteristic = {}};
  if (type == "ladder") {
    filter.characteristic = [=, model = unit.setup.choice<ladder::Model>(0)](double f, double q) {
      return ladderAt(model, f / rate, q).characteristic();
    };
  } else if (type == "polygon") {
    const int stages = kFewestPolygonStages + unit.setup.choice<int>(0);
    filter.characteristic = [=](double f, double q) {
      return polygonAt(stages, f / rate, q).characteristic();
    };
  } else if (type == "svf") {
    const auto model = unit.setup.choice<svf::Model>(0);
    const bool isTpt = model == svf::Model::kTpt;
    filter.tuning.high = (isTpt ? kHighestPrewarped : kHighestChordTuned) * rate;
    if (isTpt) filter.resonance.low = 0.1;
    filter.characteristic = [=](double f, double q) {
      return svfAt(model, f / rate, q).characteristic();
    };
  } else if (type == "wise") {
    filter.tuning.high = kHighestChordTuned * rate;
    filter.characteristic = [=](double f, double q) {
      return wiseAt(f / rate, q).characteristic();
    };
  } else if (type == "resonator") {
    filter.tuning = {"freq", 10, kHighestPrewarped * rate, {}};
    filter.resonance = {"bandwidth", 0.1, resonator::kWidestBand * rate, {10, 30, 100, 300, 1000}};
    filter.characteristic = [=](double f, double width) {
      return resonatorAt(f / rate, width / rate).characteristic();
    };
  } else {
    throw Refusal("{} has no resonance to plot; ladder, svf, polygon, wise and resonator have",
                  type);
  }

  filter.tuning.edge = rate / 2;
  for (const double share : {1.0 / 96, 1.0 / 24, 1.0 / 12, 1.0 / 6, 0.25, 1.0 / 3, 5.0 / 12}) {
    filter.tuning.shown.push_back(std::round(share * rate));
  }
  for (Control* control : {&filter.tuning, &filter.resonance}) {
    if (!unit.gives(control->name)) continue;
    const double ratio = control == &filter.tuning ? std::exp2(unit.valueOf("pitch") / 12) : 1;
    control->shown = {std::clamp(unit.valueOf(control->name) * ratio, control->low, control->high)};
  }
  return filter;
}

}  // namespace polebank::analysis
