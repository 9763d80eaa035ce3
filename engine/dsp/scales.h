// The notes of musical scales, in semitones above their root.
#pragma once

#include <span>
#include <vector>

#include "engine/name_table.h"

namespace polebank {

inline constexpr auto kScaleNames =
    tableOf({"chromatic", "major", "minor", "harmonic", "dorian", "phrygian", "lydian",
             "mixolydian", "pentatonic", "minorpentatonic", "blues", "whole"});

/// One octave of the scale at that place in `kScaleNames`.
std::vector<float> namedScale(int place);

/// `notes` brought into one octave of that many semitones, in rising order and each only once.
std::vector<float> scaleOf(std::span<const double> notes, double octave);

}  // namespace polebank
