// Plays the same thing on scsynth and on Polebank, offline.
#pragma once

#include <string>
#include <vector>

#include "protocol/osc/message.h"
#include "tests/support/studio.h"
#include "tests/support/synth_text.h"

namespace polebank::test {

struct Cue {
  double seconds;
  protocol::Message message;
};

/// /d_recv with that SynthDef.
protocol::Message receive(const SynthDef& def);

/// In scsynth's non-real-time format. A bundle is added at `seconds` to end it.
std::string scoreFileOf(const std::vector<Cue>& cues, double seconds);

// A message takes effect with the slice that its time is in. The sound may pass full scale.
Take onScsynth(const std::vector<Cue>& cues, double seconds, int channels = 2, int rate = kRate);
Take onPolebank(const std::vector<Cue>& cues, double seconds, const Format& format = {});

/// Expressions, as in synth_text.h, each played as a Synth of its own from frame 0.
struct Trial {
  struct Change {
    double seconds;
    std::string control;  ///< of every Synth that has it
    float value;
  };

  std::vector<std::string> texts;  ///< with 64 channels in all, at most
  double seconds = 0.1;
  std::vector<Change> changes = {};
  int rate = kRate;

  // A Take for each text.
  [[nodiscard]] std::vector<Take> theirs() const;
  [[nodiscard]] std::vector<Take> ours(SimdTarget target = bestSimdTarget()) const;
};

/// On every SIMD target, no sample differs from scsynth's by more than `tolerance` of its peak. A
/// text that is silent there fails too.
void expectSameAsScsynth(const Trial& trial, double tolerance = 1e-4);

}  // namespace polebank::test
