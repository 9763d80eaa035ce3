#pragma once

#include <memory>

#include "engine/audio/plan.h"
#include "engine/control/model.h"

namespace polebank {

/// Looks at nothing but the instrument, its connections and its `staging`.
std::shared_ptr<const InstrumentPlan> compileInstrument(Instrument& instrument,
                                                        const Format& format);

}  // namespace polebank
