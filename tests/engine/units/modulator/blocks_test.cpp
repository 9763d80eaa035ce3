#include "engine/units/catalog.h"
#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(ModulatorsAndEffects);

TEST_P(ModulatorsAndEffects, GiveTheSameSamplesAtEveryBlockSize) {
  for (const std::string node :
       {"math op mix",
        "envelope points \"0 1 0.004 2 0.5 0.01 0 0 0.02 -3\" hold 2 loop 0",
        "envelope shape cubed time 0.01",
        "slew time 0.002",
        "slew shape lin time 0.01",
        "hold",
        "hold mode track",
        "hold mode sum",
        "random density 50 spread bell",
        "follower",
        "follower mode rms",
        "select mode mix index 0.9",
        "quantize notes \"0 0.1 0.3\" octave 0.5",
        "dcblock",
        "shaper shape fold drive 9",
        "shaper",
        "reverb size 0 predelay -0.55",
        "chorus time 0.001 feedback 0.3",
        "compressor",
        "limiter ceiling -12"}) {
    const UnitType& type = findUnitType(node.substr(0, node.find(' ')));
    const Samples whole = playWithJumps(node, type, format(), 512);
    EXPECT_GT(peak(whole), 1e-4) << node;
    EXPECT_EQ(largestDifference(playWithJumps(node, type, format(), 7), whole), 0) << node;
  }
}

}  // namespace
}  // namespace polebank::test
