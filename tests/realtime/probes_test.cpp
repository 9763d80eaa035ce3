#include <gtest/gtest.h>

#include "tests/realtime/tripwire.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(ProbeRules);

TEST_P(ProbeRules, HoldAsProbesComeAndGoAndWhenNobodyReadsThem) {
  Studio studio(format());
  studio.send(exampleVoice(4) + "\n/note /lead 60 1\n/note /lead 64 1");
  Controller& controller = studio.engine().controller();
  const OutputPort filter = controller.patch().output(Path("/lead/vcf/hp"));
  const auto output = controller.probes().addToOutput(filter);
  const auto channel = controller.probes().addToChannel(1);
  const auto inputs = controller.probes().addToInputs(*filter.node);
  controller.probes().addToOutput(filter);  // only the patch holds this one
  controller.seek(100'000);
  controller.probes().removeFromChannel(channel);
  controller.apply(command::Free{"/lead/vcf"});
  controller.flush();

  Samples out(2 * 200);
  const auto play = [&] {
    for (int block = 0; block < 600; ++block) studio.engine().renderer().render(out);
  };
  EXPECT_EQ(firstViolationIn(play), "");

  for (const auto& probe : {output, channel}) {
    int blocks = 0;
    for (SignalProbe::Block block; probe->take(block);) ++blocks;
    EXPECT_EQ(blocks, 256);  // all that it has room for
  }
  InputProbe::Reading reading;
  inputs->takeLatest(reading);
  EXPECT_TRUE(reading.hasVoice);
}

}  // namespace
}  // namespace polebank::test
