// Every unit there is. A new one is a file in this folder, a line here and one in catalog.cpp.
#pragma once

#include <span>
#include <string_view>

#include "engine/units/unit_type.h"

namespace polebank {

const UnitType& sawUnit();
const UnitType& pulseUnit();
const UnitType& triangleUnit();
const UnitType& impulseUnit();
const UnitType& sineUnit();
const UnitType& lfoUnit();
const UnitType& noiseUnit();
const UnitType& ladderUnit();
const UnitType& svfUnit();
const UnitType& polygonUnit();
const UnitType& wiseUnit();
const UnitType& resonatorUnit();
const UnitType& allpassUnit();
const UnitType& eqUnit();
const UnitType& vcaUnit();
const UnitType& adsrUnit();
const UnitType& controlUnit();
const UnitType& delayUnit();
const UnitType& stringUnit();

/// The two nodes that every instrument is born with, and the ports that the engine itself reads.
const UnitType& noteUnit();
const UnitType& outUnit();

namespace note_port {
enum Input : std::uint8_t { kBendIn, kPressureIn, kTimbreIn, kGlideIn };
enum Output : std::uint8_t { kPitch, kFreq, kKey, kGate, kVelocity, kAmp, kPressure, kTimbre };
}  // namespace note_port
namespace out_port {
enum Input : std::uint8_t { kIn, kPan, kLeft, kRight, kGain, kChannel, kDirect };
}

/// All of the above, in the order of the reference.
std::span<const UnitType* const> unitTypes();

bool isBuiltIn(const UnitType& type);

/// Throws a Refusal that names the nearest type.
const UnitType& findUnitType(std::string_view name);

}  // namespace polebank
