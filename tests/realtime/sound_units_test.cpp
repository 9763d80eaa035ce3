// The test of every unit leaves these three silent, since it has neither a file nor an input.
#include <gtest/gtest.h>

#include <string>

#include "engine/units/catalog.h"
#include "tests/realtime/tripwire.h"
#include "tests/support/measure.h"
#include "tests/support/sounds.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(SoundUnitRules);

TEST_P(SoundUnitRules, HoldFromTheFirstFrameUntilAFileIsLetGo) {
  const Samples wave = sineWave(440, kRate, 4'096);
  for (const std::string node :
       {"sampler file f", "sampler file f loop on", "table file f", "input"}) {
    Format listening = format();
    listening.inputs = 1;
    Studio studio(listening);
    std::string lines = fmt::format(R"(
      /new /i instrument
      /new /i/n noise
      /new /i/x {}
      /connect /i/x /i/out 0.1
      /note /i 60 1
      /note /i 64 1
      @0.02 /free /i/x
    )",
                                    node);
    for (const InputSpec& input : findUnitType(node.substr(0, node.find(' '))).inputs) {
      lines += fmt::format("@0.01 /connect /i/n /i/x/{} 100\n", input.name);
    }
    sendWithFile(studio, lines, {44'100, {wave, wave}});
    studio.engine().controller().seek(4'000);
    studio.engine().controller().flush();
    Samples out(2 * wave.size());
    EXPECT_EQ(firstViolationIn([&] { studio.engine().renderer().render(out, wave); }), "") << node;
    EXPECT_GT(peak(Sound(out).first(900)), 0.01) << node;
  }
}

}  // namespace
}  // namespace polebank::test
