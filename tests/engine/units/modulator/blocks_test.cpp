// What holds for all modulators and effects alike.
#include <array>
#include <string>

#include "engine/units/catalog.h"
#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(ModulatorsAndEffects);

constexpr auto kNodesToTry = std::to_array<const char*>(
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
     "limiter ceiling -12"});

const UnitType& typeOf(const std::string& node) {
  return findUnitType(node.substr(0, node.find(' ')));
}

/// Plays three notes, one of them in a voice that was used before, with every input of `node`
/// jumping now and then. Whether a signal counts as steady then depends on the block size.
Samples playWithJumps(const std::string& node, const Format& format, int block) {
  const UnitType& type = typeOf(node);
  std::string text = fmt::format("/new /i instrument voices 2\n/new /i/x {}\n", node);
  int count = 0;
  for (const InputSpec& input : type.inputs) {
    text += fmt::format(R"(
      /new /i/to_{0} random density {1} low {2} high {3}
      /connect /i/to_{0} /i/x/{0}
    )",
                        input.name, ++count == 1 ? 400 : 40, input.initial == 0 ? -0.3 : 0,
                        input.initial == 0 ? 0.6 : input.initial / 2);
  }
  for (const OutputSpec& output : type.outputs) {
    text += fmt::format("/connect /i/x/{} /i/out/left 0.01\n", output.name);
  }
  return render(text + "/note /i 60 1\n@0.013 /note /i 62 1\n@0.1 /note /i 64 1", 9'000, format,
                block)
      .left();
}

TEST_P(ModulatorsAndEffects, GiveTheSameSamplesAtEveryBlockSize) {
  for (const char* node : kNodesToTry) {
    const Samples whole = playWithJumps(node, format(), 512);
    EXPECT_GT(peak(whole), 1e-4) << node;
    EXPECT_EQ(largestDifference(playWithJumps(node, format(), 7), whole), 0) << node;
  }
}

TEST_P(ModulatorsAndEffects, BreakNoVoiceWithAnyInputAtTheLowestAndHighestRates) {
  for (const int rate : {limits::kMinRate, limits::kMaxRate}) {
    for (const char* node : kNodesToTry) {
      std::string text = fmt::format("/new /main/x {}\n/connect /main/x /main/out\n", node);
      for (const InputSpec& input : typeOf(node).inputs) {
        text += feed("random density 900 low -1e9 high 1e9", std::string(input.name));
      }
      Studio studio(format(rate));
      studio.send(text);
      studio.play(8'000);
      EXPECT_EQ(studio.engine().meters().faults, 0) << node << " at " << rate;
    }
  }
}

}  // namespace
}  // namespace polebank::test
