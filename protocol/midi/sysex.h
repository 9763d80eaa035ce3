// What system exclusive messages ask for, in the same terms whether they are General MIDI's,
// Roland's GS, Yamaha's XG or the MIDI Tuning Standard's.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi::sysex {

enum class Standard : std::uint8_t { kGm, kGm2, kGs, kXg };

struct Reset {
  Standard standard;
};

struct DrumPart {
  int channel;
  bool isDrums;
};

struct MasterVolume {
  double position;  ///< 0 to 1
};

struct MasterTuning {
  double semitones;
  bool isCoarse;  ///< the coarse and the fine one add up
};

struct KeyTuning {
  int program;                    ///< with 128 times its bank
  std::map<int, double> pitches;  ///< by key, as fractional keys
  bool isRealTime;                ///< it is meant for notes that sound already, too
};

struct OctaveTuning {
  ChannelSet channels;
  std::map<int, double> offsets;  ///< in semitones, by pitch class from C
  bool isRealTime;
};

struct Ignored {
  std::string kind;  ///< as a noun, for the user
};

using Request =
    std::variant<Reset, DrumPart, MasterVolume, MasterTuning, KeyTuning, OctaveTuning, Ignored>;

/// Takes any bytes, and never returns an empty list. A message is taken whatever device it names.
std::vector<Request> decode(std::span<const std::uint8_t> bytes);

}  // namespace polebank::protocol::midi::sysex
