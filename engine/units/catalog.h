// Every unit there is. The build finds them, so a new one needs no line here.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "engine/units/built_in.h"
#include "engine/units/unit_type.h"

namespace polebank {

/// In the order of the reference.
std::span<const UnitType* const> unitTypes();

/// Throws a Refusal that names the nearest type.
const UnitType& findUnitType(std::string_view name);

/// Builds the kernel as compiled for the format's SIMD target. Throws a Refusal if the settings do
/// not go together.
std::unique_ptr<Kernel> makeKernel(const UnitType& type, const UnitSetup& setup);

// Units that other code treats in a way of their own.
const UnitType& noteUnit();
const UnitType& outUnit();
const UnitType& controlUnit();
const UnitType& lfoUnit();
const UnitType& delayUnit();

/// Every instrument is born with a `note` and an `out`.
bool isBuiltIn(const UnitType& type);

}  // namespace polebank
