// Compiles the methods that share the tracer.

#include <hwy/foreach_target.h>

#include "engine/units/oscillator/blep-inl.h"
#include "engine/units/oscillator/blit-inl.h"
#include "engine/units/oscillator/hybrid-inl.h"
#include "engine/units/oscillator/iir-inl.h"
#include "engine/units/oscillator/polyblep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

std::unique_ptr<Method> makeEdgeMethod(const Options& options) {
  using enum oscillator::MethodId;
  switch (options.method) {
    case kIir: return std::make_unique<Iir>(options);
    case kHybrid: return std::make_unique<Hybrid>(options);
    case kBlit: return std::make_unique<Blit>(options);
    case kBlep:
    case kMinBlep: return std::make_unique<Blep>(options);
    case kPolyBlep: return std::make_unique<PolyBlep>(options);
    default: return nullptr;
  }
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
