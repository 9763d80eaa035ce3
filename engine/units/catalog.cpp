#include "engine/units/catalog.h"

#include <hwy/foreach_target.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/refusal.h"
#include "engine/simd/lanes-inl.h"
#include "unit_list.h"

// Naming each unit here is also what makes the linker take its file from the static library.
namespace polebank::HWY_NAMESPACE {

UnitType POLEBANK_DESCRIBE_EACH;  // declares them: describeSaw(), describePulse() and so on

namespace {

/// Every target has its own descriptions, which differ only in the kernels that they make.
const std::vector<UnitType>& describeAll() {
  static const std::vector<UnitType> kTypes = [] {
    std::vector<UnitType> types{POLEBANK_DESCRIBE_EACH};
    std::ranges::sort(types, {},
                      [](const UnitType& type) { return std::pair(type.place, type.name); });
    return types;
  }();
  return kTypes;
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE

#if HWY_ONCE
namespace polebank {

std::span<const UnitType* const> unitTypes() {
  static const std::vector<const UnitType*> kTypes = [] {
    std::vector<const UnitType*> types;
    for (const UnitType& type : HWY_STATIC_DISPATCH(describeAll)()) types.push_back(&type);
    return types;
  }();
  return kTypes;
}

const UnitType& findUnitType(std::string_view name) {
  for (const UnitType* type : unitTypes()) {
    if (equalIgnoringCase(name, type->name)) return *type;
  }
  std::vector<std::string_view> known;
  for (const UnitType* type : unitTypes()) {
    if (!isBuiltIn(*type)) known.push_back(type->name);
  }
  throw Refusal("there is no unit type {}{}", quote(name), suggest(name, known));
}

std::unique_ptr<Kernel> makeKernel(const UnitType& type, const UnitSetup& setup) {
  const std::vector<UnitType>& types = POLEBANK_FOR_TARGET(setup.format.simd, describeAll)();
  return types.at(&type - unitTypes().front()).make(setup);
}

const UnitType& noteUnit() {
  static const UnitType& type = findUnitType("note");
  return type;
}

const UnitType& outUnit() {
  static const UnitType& type = findUnitType("out");
  return type;
}

const UnitType& controlUnit() {
  static const UnitType& type = findUnitType("control");
  return type;
}

const UnitType& lfoUnit() {
  static const UnitType& type = findUnitType("lfo");
  return type;
}

const UnitType& delayUnit() {
  static const UnitType& type = findUnitType("delay");
  return type;
}

bool isBuiltIn(const UnitType& type) {
  return type.name == "note" || type.name == "out";
}

}  // namespace polebank
#endif
