// Loudness as ITU-R BS.1770 defines it, at any sample rate. It shares no code with the engine.
#pragma once

#include "tests/support/measure.h"

namespace polebank::test {

/// The highest momentary loudness, which is that of 400 ms, in LUFS. Silence follows a sound that
/// is shorter.
double loudestLufs(Sound left, Sound right, int rate);

/// The mean power through a band-pass of four poles at `hertz`, about an octave wide, in dB.
double octaveLevel(Sound sound, double hertz, int rate);

}  // namespace polebank::test
