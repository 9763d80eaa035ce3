// SynthDefs for tests, written in something like sclang.
#pragma once

#include <string>

#include "engine/synths/synth_def.h"

namespace polebank::test {

/// Statements end with `;`, and may give their value a name:
///
///     env = Line.kr(1, 0, 0.5, 2); Out.ar(0, SinOsc.ar(\freq.kr(440), 0).tanh * env)
///
/// - A UGen takes all the inputs that a SynthDef's file has for it, in that order, so there is no
///   `mul` or `add`. Its rate is `ar`, `kr`, `ir` or `dr`. `In.ar(0)#2` has two outputs.
/// - A control is `\name.kr(first value)`, or `ir`, `tr` or `ar`. A second number is its lag.
/// - Operators go from left to right, and have their names from sclang: `a.max(b)`.
/// - Several outputs or `[a, b]` are a list, and `list[0]` is its first. A list gives a UGen all of
///   its items as inputs, and an operator works on each.
SynthDef synthDefOf(const std::string& name, const std::string& text);

/// The same, with the last statement's values sent to the audio buses from `bus` on. Returns how
/// many those are in `channels`.
SynthDef soundingDefOf(const std::string& name, const std::string& text, int bus, int& channels);

/// As a .scsyndef file of that version has it.
std::string fileOf(const SynthDef& def, int version = 2);

}  // namespace polebank::test
