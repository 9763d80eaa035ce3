#include "protocol/midi/kit.h"

#include <array>
#include <iterator>

namespace polebank::protocol::midi {
namespace {

/// General MIDI has 35 to 81, and GS and GM2 the rest.
constexpr int kFirstDrumKey = 27;

// Preset, tune, decay, gain, pan, choke group and gate. The hat is open for as long as its gate is.
constexpr auto kKit = std::to_array<Drum>({
    {"shaker", 0.6, 0.6, 0.7},            // 27 high Q
    {"clap", 1.3, 0.4, 0.8},              // 28 slap
    {"shaker", 0.4, 2, 0.8},              // 29 scratch, pushed
    {"shaker", 0.5, 2, 0.8},              // 30 scratch, pulled
    {"rim", 2, 0.7, 0.8},                 // 31 sticks
    {"block", 2.4, 0.5, 0.6},             // 32 square click
    {"block", 1.5, 0.5, 0.6},             // 33 metronome click
    {"chime", 0.6, 0.4, 0.7},             // 34 metronome bell
    {"kick", 0.92, 1.1},                  // 35 acoustic bass drum
    {"kick"},                             // 36 bass drum
    {"rim"},                              // 37 side stick
    {"snare"},                            // 38 acoustic snare
    {"clap", 1, 1, 1, -0.15},             // 39 hand clap
    {"snare", 1.2, 0.8},                  // 40 electric snare
    {"tom", 0.62, 1.5, 1, -0.5},          // 41 low floor tom
    {"hat", 1, 1, 1, 0, 1, 0.02},         // 42 closed hi-hat
    {"tom", 0.74, 1.35, 1, -0.3},         // 43 high floor tom
    {"hat", 1, 1, 0.7, 0, 1, 0.03},       // 44 pedal hi-hat
    {"tom", 0.87, 1.2, 1, -0.1},          // 45 low tom
    {"hat", 1, 1.5, 1, 0, 1, 1},          // 46 open hi-hat
    {"tom", 1, 1, 1, 0.1},                // 47 low-mid tom
    {"tom", 1.15, 0.9, 1, 0.3},           // 48 high-mid tom
    {"crash", 1, 1, 1, 0.3},              // 49 crash cymbal
    {"tom", 1.32, 0.8, 1, 0.5},           // 50 high tom
    {"ride", 1, 1, 1, -0.3},              // 51 ride cymbal
    {"crash", 0.75, 0.6, 1, -0.45},       // 52 Chinese cymbal
    {"ride", 1.5, 0.75, 1.2, -0.3},       // 53 ride bell
    {"tambourine", 1, 1, 1, 0.15},        // 54 tambourine
    {"crash", 1.4, 0.36, 0.8, -0.15},     // 55 splash cymbal
    {"cowbell", 1, 1, 1, 0.3},            // 56 cowbell
    {"crash", 0.88, 1.1, 1, -0.3},        // 57 second crash cymbal
    {"shaker", 0.4, 10, 0.7, -0.55},      // 58 vibraslap
    {"ride", 0.9, 1, 1, -0.45},           // 59 second ride cymbal
    {"conga", 2.2, 0.4, 1, 0.55},         // 60 high bongo
    {"conga", 1.65, 0.5, 1, 0.55},        // 61 low bongo
    {"conga", 1.45, 0.3, 1, -0.4},        // 62 muted high conga
    {"conga", 1.35, 1, 1, -0.4},          // 63 open high conga
    {"conga", 1, 1.2, 1, -0.3},           // 64 low conga
    {"conga", 1.9, 1.3, 1, 0.3},          // 65 high timbale
    {"conga", 1.25, 1.5, 1, 0.3},         // 66 low timbale
    {"cowbell", 1.7, 0.9, 0.8, -0.55},    // 67 high agogo
    {"cowbell", 1.27, 1.1, 0.8, -0.55},   // 68 low agogo
    {"shaker", 1, 1.3, 1, -0.55},         // 69 cabasa
    {"shaker", 1.2, 0.7, 1, -0.6},        // 70 maracas
    {"chime", 0.62, 0.15, 0.8, 0.55, 1},  // 71 short whistle
    {"chime", 0.52, 0.5, 0.8, 0.55, 1},   // 72 long whistle
    {"shaker", 0.5, 1, 1, 0.45, 1},       // 73 short guiro
    {"shaker", 0.45, 4, 1, 0.45, 1},      // 74 long guiro
    {"block", 2.75, 0.8, 1, 0.3},         // 75 claves
    {"block", 1, 1, 1, 0.55},             // 76 high wood block
    {"block", 0.75, 1.1, 1, 0.55},        // 77 low wood block
    {"conga", 2.35, 0.5, 0.7, -0.3, 1},   // 78 muted cuica
    {"conga", 1.1, 1.2, 0.7, -0.3, 1},    // 79 open cuica
    {"chime", 1, 0.1, 1, -0.6, 2},        // 80 muted triangle
    {"chime", 1, 1, 1, -0.6, 2},          // 81 open triangle
    {"shaker", 0.9, 1, 1, 0.45},          // 82 shaker
    {"tambourine", 0.8, 2.4, 1, 0.55},    // 83 jingle bell
    {"chime", 1.1, 1.3, 1, 0.6},          // 84 bell tree
    {"block", 2, 0.45, 1, -0.45},         // 85 castanets
    {"tom", 0.66, 0.35, 1, -0.3, 1},      // 86 muted surdo
    {"tom", 0.6, 1.6, 1, -0.3, 1},        // 87 open surdo
});

}  // namespace

const Drum* findDrum(int key) {
  const int place = key - kFirstDrumKey;
  return place >= 0 && place < std::ssize(kKit) ? &kKit.at(place) : nullptr;
}

}  // namespace polebank::protocol::midi
