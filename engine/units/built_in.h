// The ports of the two nodes that every instrument is born with. They stand apart from their units
// because the engine and the dialects use them too.
#pragma once

#include "engine/units/unit_type.h"

namespace polebank::note_port {

inline constexpr auto kInputs = tableOf<InputSpec>({
    {"bend", 0, {}, "semitones added to pitch and freq"},
    {"pressure", 0, {}, "passed to the output of that name"},
    {"timbre", 0, {}, "passed to the output of that name"},
    {"glide", 0, {}, "semitones added to key too; a voice's own when it slides to another note"},
    {"wheel", 0, {}, "passed to the output of that name"},
});
inline constexpr auto kOutputs = tableOf<OutputSpec>({
    {"pitch", "semitones from A4, bend included"},
    {"freq", "the same in Hz"},
    {"key", "the key without bend; 69 is A4"},
    {"gate", "1 while the note is held, for at least one frame, then 0"},
    {"velocity", "0 to 1"},
    {"amp", "the velocity squared, which suits a gain"},
    {"pressure", "how hard the key is pressed"},
    {"timbre", "a third dimension of expression"},
    {"wheel", "the modulation wheel, from 0 to 1"},
    {"random", "from -1 to 1, new for each note"},
});

inline constexpr std::size_t kBendIn = kInputs["bend"];
inline constexpr std::size_t kPressureIn = kInputs["pressure"];
inline constexpr std::size_t kTimbreIn = kInputs["timbre"];
inline constexpr std::size_t kGlideIn = kInputs["glide"];
inline constexpr std::size_t kWheelIn = kInputs["wheel"];
inline constexpr std::size_t kGate = kOutputs["gate"];

}  // namespace polebank::note_port

namespace polebank::out_port {

inline constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "goes to both sides through the pan"},
    {"pan", 0, {-1, 1}, "left to right at equal power, so 0.707 on each side in the middle"},
    {"left", 0, {}, "goes to the left side at gain 1"},
    {"right", 0, {}, "goes to the right side at gain 1"},
    {"gain", 1, {}, "scales both sides"},
    {"channel",
     0,
     {0, limits::kMaxChannels - 1},
     "the device channel of the left side; the right side takes the next"},
    {"direct", 1, {}, "how much goes to the device; 0 leaves only the outputs below"},
});
inline constexpr auto kOutputs = tableOf<OutputSpec>({
    {"left", "the left side, for an effect in another instrument"},
    {"right", "the right side"},
});

inline constexpr std::size_t kPan = kInputs["pan"];
inline constexpr std::size_t kGain = kInputs["gain"];
inline constexpr std::size_t kChannel = kInputs["channel"];
inline constexpr std::size_t kDirect = kInputs["direct"];

}  // namespace polebank::out_port
