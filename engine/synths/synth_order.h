// What the audio thread can be told about Synths. Each takes effect at the start of a slice.
#pragma once

#include <cstdint>
#include <variant>

#include "engine/format.h"

namespace polebank {

struct LiveSynth;
class WorldJob;

namespace synth_order {

/// Puts it in the tree's order, or moves it there.
struct Place {
  LiveSynth* synth;
  LiveSynth* after;  ///< null for the first place
};

/// Takes one that has ended out of that order.
struct Forget {
  LiveSynth* synth;
};

struct Start {
  LiveSynth* synth;
  Frame frame;
};

struct Stop {
  LiveSynth* synth;
};

struct Run {
  LiveSynth* synth;
  bool isRunning;
};

struct Set {
  LiveSynth* synth;
  int control;
  float value;
};

struct Map {
  LiveSynth* synth;
  int control;
  int bus;  ///< negative for none
  bool isAudio;
};

struct WriteBus {
  int bus;
  float value;
};

struct Job {
  WorldJob* job;
};

}  // namespace synth_order

using SynthOrder = std::variant<synth_order::Place, synth_order::Forget, synth_order::Start,
                                synth_order::Stop, synth_order::Run, synth_order::Set,
                                synth_order::Map, synth_order::WriteBus, synth_order::Job>;

}  // namespace polebank
