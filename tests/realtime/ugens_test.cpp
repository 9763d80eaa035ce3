#include "engine/ugens/catalog.h"
#include "tests/realtime/tripwire.h"
#include "tests/support/measure.h"
#include "tests/support/random_ugens.h"
#include "tests/support/synth_studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(SynthRules);

TEST_P(SynthRules, HoldForEveryUgen) {
  SynthStudio studio(format());
  Samples out(2 * 640);
  for (const UgenType& type : ugenTypes(GetParam())) {
    studio.seek(studio.engine().nextFrame());
    playWildly(studio.engine().controller(), type);
    EXPECT_EQ(firstViolationIn([&] { studio.engine().renderer().render(out); }), "") << type.name;
    studio.synths().takeNews();
  }
}

TEST_P(SynthRules, HoldForEveryOrderAndAsSynthsGrowInNumber) {
  SynthStudio studio(format());
  SynthKeeper& synths = studio.synths();
  Samples out(2 * 100);
  for (int round = 0; round < 20; ++round) {
    studio.seek(studio.engine().nextFrame());
    const SynthId source = studio.start(R"(Out.ar(0, \x.ar(0.001)))");
    const SynthId effect = studio.start("XOut.ar(0, 0.1, DelayN.ar(In.ar(0), 0.1, 0.01))");
    for (int i = 0; i < 30; ++i) studio.start("Out.ar(0, Line.ar(0.001, 0, 0.01, 2))");
    synths.writeBus(round, 0.001F);
    synths.map(source, 0, {round, round % 2 == 0});
    synths.set(source - 32, 0, 0);
    synths.move(effect - 32, source);
    synths.setRunning(effect - 64, round % 2 == 0);
    synths.stop(source - 96);
    synths.takeNews();
    studio.engine().controller().flush();
    EXPECT_EQ(firstViolationIn([&] { studio.engine().renderer().render(out); }), "") << round;
  }
  EXPECT_GT(peak(out), 0);
}

}  // namespace
}  // namespace polebank::test
