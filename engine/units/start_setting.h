#pragma once

#include "engine/units/unit_type.h"

namespace polebank {

inline constexpr auto kStarts = tableOf({"zero", "random"});

/// For every unit that has a phase.
inline constexpr SettingSpec kStartSetting{
    "start", kStarts, 0, {}, "random begins each note at another point of the cycle"};

}  // namespace polebank
