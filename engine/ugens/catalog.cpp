#include "engine/ugens/catalog.h"

#include <hwy/foreach_target.h>

#include <algorithm>

#include "engine/simd/lanes-inl.h"
#include "ugen_list.h"

// Naming each file's function here is also what makes the linker take it from the static library.
namespace polebank::HWY_NAMESPACE {

UgenTypes POLEBANK_VECTOR_UGENS;  // declares them: describeDelayUgens() and so on

namespace {

std::span<const UgenType> describeAllUgens() {
  static const UgenTypes kTypes = [] {
    UgenTypes types;
    for (const UgenTypes& some : {POLEBANK_VECTOR_UGENS, POLEBANK_PLAIN_UGENS}) {
      types.insert(types.end(), some.begin(), some.end());
    }
    std::ranges::sort(types, {}, &UgenType::name);
    return types;
  }();
  return kTypes;
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE

#if HWY_ONCE
namespace polebank {

std::span<const UgenType> ugenTypes(SimdTarget target) {
  return POLEBANK_FOR_TARGET(target, describeAllUgens)();
}

const UgenType* findUgenType(std::string_view name, SimdTarget target) {
  const std::span types = ugenTypes(target);
  const auto found = std::ranges::lower_bound(types, name, {}, &UgenType::name);
  return found != types.end() && found->name == name ? &*found : nullptr;
}

}  // namespace polebank
#endif
