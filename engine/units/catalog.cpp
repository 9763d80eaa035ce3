#include "engine/units/catalog.h"

#include <array>

#include "engine/refusal.h"

namespace polebank {

std::span<const UnitType* const> unitTypes() {
  static const std::array kTypes{&sawUnit(),     &pulseUnit(),   &triangleUnit(), &impulseUnit(),
                                 &sineUnit(),    &lfoUnit(),     &noiseUnit(),    &ladderUnit(),
                                 &svfUnit(),     &polygonUnit(), &wiseUnit(),     &resonatorUnit(),
                                 &allpassUnit(), &eqUnit(),      &vcaUnit(),      &adsrUnit(),
                                 &controlUnit(), &delayUnit(),   &stringUnit(),   &noteUnit(),
                                 &outUnit()};
  return kTypes;
}

bool isBuiltIn(const UnitType& type) {
  return &type == &noteUnit() || &type == &outUnit();
}

const UnitType& findUnitType(std::string_view name) {
  std::vector<std::string_view> known;
  for (const UnitType* type : unitTypes()) {
    if (equalIgnoringCase(name, type->name)) return *type;
    if (!isBuiltIn(*type)) known.push_back(type->name);
  }
  throw Refusal("there is no unit type {}{}", quote(name), suggest(name, known));
}

}  // namespace polebank
