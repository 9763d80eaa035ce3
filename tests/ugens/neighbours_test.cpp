// Synths of one SynthDef share their vectors, while each is at a place of its own in its envelopes.
#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

/// Twenty Synths start one by one, each on its own bus and with its own `k`, and are released in
/// another order.
void expectEachSynthLikeScsynths(const std::string& text) {
  constexpr int kSynths = 20;
  constexpr double kSeconds = 0.2;
  constexpr double kSlice = static_cast<double>(kSliceFrames) / kRate;
  const std::string start = R"(k = \k.kr(0); gate = \gate.kr(1); )";
  std::vector<Cue> cues{{0, receive(synthDefOf("note", start + "Out.ar(k, " + text + ")"))}};
  for (std::int64_t i = 0; i < kSynths; ++i) {
    cues.push_back({static_cast<double>(2 + 2 * i) * kSlice,
                    {"/s_new", {"note", 100 + i, std::int64_t{1}, std::int64_t{0}, "k", i}}});
  }
  for (std::int64_t i = 0; i < kSynths; ++i) {
    cues.push_back({static_cast<double>(45 + 3 * i) * kSlice,
                    {"/n_set", {100 + i * 7 % kSynths, "gate", 0.0F}}});
  }
  const Take theirs = onScsynth(cues, kSeconds, kSynths);
  for (const SimdTarget target : simdTargets()) {
    const Take ours = onPolebank(cues, kSeconds, {.channels = kSynths, .simd = target});
    for (int i = 0; i < kSynths; ++i) {
      EXPECT_LT(largestDifference(ours.channels[i], theirs.channels[i]),
                1e-4 * peak(theirs.channels[i]))
          << text << ", Synth " << i << " on " << target.name();
    }
  }
}

TEST(Neighbours, KeepToTheirOwnEnvelopes) {
  for (const std::string rate : {"ar", "kr"}) {
    expectEachSynthLikeScsynths(
        "K2A.ar(0) + EnvGen." + rate +
        "(gate, 1, 0, k * 0.07 + 0.5, 2, 0.1, 3, 2, -99, 2, 0.011, k.mod(9), k - 9, "
        "0.5, 0.03, (k + 4).mod(9), -4, 0.01, 0.02, (k * 2).mod(9), 2)");
  }
}

TEST(Neighbours, KeepToTheirOwnFiltersAndLines) {
  expectEachSynthLikeScsynths(
      "Limiter.ar(FreeVerb.ar(CombC.ar(RLPF.ar(K2A.ar(gate), gate * 900 + (k * 70 + 500), 0.1), "
      "k * 0.001 + 0.001, k * 0.00037 + 0.0001, 0.002), 0.5, k / 20, k / 20), 0.5, k * 0.0003 + "
      "0.0001)");
}

TEST(Neighbours, KeepToTheirOwnLagsTriggersAndStreams) {
  expectEachSynthLikeScsynths(
      "Lag2.ar(K2A.ar(gate), k * 0.002) + Decay2.ar(Trig1.ar(gate, k * 0.001) * 0.01, 0.001, 0.01)"
      " + Duty.ar(k * 0.001 + 0.002, 0, 0, Dseries.dr(k + 1, k, 1)) + Sweep.ar(1 - gate, k)"
      " + DetectSilence.ar(K2A.ar(gate), 0.1, k * 0.002, 2)");
}

}  // namespace
}  // namespace polebank::test
