#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

TEST(Controls, OfEveryKindFollowChangesAsScsynthsDo) {
  expectSameAsScsynth({.texts = {R"(\x.kr(1))", R"(\x.ir(1))", R"(\x.tr(1))", R"(\x.ar(1))",
                                 R"(\x.kr(1, 0.02))", R"(A2K.kr(\x.ar(2)))", "DC.ar(2)"},
                       .changes = {{0.02, "x", 3}, {0.0501, "x", -2}}});
}

TEST(ServerFacts, AreScsynths) {
  expectSameAsScsynth({{"SampleRate.ir", "SampleDur.ir", "ControlRate.ir", "ControlDur.ir",
                        "RadiansPerSample.ir", "BlockSize.ir", "NumOutputBuses.ir",
                        "NumInputBuses.ir + 1", "SubsampleOffset.ir.round(0.1)"}});
}

TEST(LocalBuses, AreOneSliceLateAsInScsynth) {
  expectSameAsScsynth(
      {.texts = {R"(in = LocalIn.ar(0.5, 0)#2; LocalOut.ar(in[1] * 0.9 + \x.kr(1), in[0]); in)",
                 R"(in = LocalIn.kr(0)#1; LocalOut.kr(in * 0.9 + \x.kr(1)); in)"},
       .changes = {{0.02, "x", -3}}});
}

}  // namespace
}  // namespace polebank::test
