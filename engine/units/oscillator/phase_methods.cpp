// Compiles the methods that need only a phase.

#include <hwy/foreach_target.h>

#include "engine/units/oscillator/additive-inl.h"
#include "engine/units/oscillator/dpw-inl.h"
#include "engine/units/oscillator/dsf-inl.h"
#include "engine/units/oscillator/sincm-inl.h"
#include "engine/units/oscillator/wavetable-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

std::unique_ptr<Method> makePhaseMethod(const Options& options) {
  using enum oscillator::MethodId;
  switch (options.method) {
    case kSincM: return std::make_unique<SincM>(options);
    case kDsf: return std::make_unique<Dsf>(options);
    case kDpw: return std::make_unique<Dpw>(options);
    case kWavetable: return std::make_unique<Wavetable>(options);
    case kAdditive: return std::make_unique<Additive>(options);
    default: return nullptr;
  }
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
