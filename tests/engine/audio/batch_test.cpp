// Like nodes of any voices share the lanes of one kernel, which must not be heard.
#include "engine/refusal.h"
#include "engine/units/catalog.h"
#include "tests/support/measure.h"
#include "tests/support/random_edits.h"
#include "tests/support/sounds.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(SharedLanes);

PcmAudio anySound() {
  return {kRate, {sineWave(750, kRate, 4'096)}};
}

Samples playWithFile(const std::string& text, Frame frames, const Format& format, int block = 512) {
  Studio studio(format);
  sendWithFile(studio, text, anySound());
  return studio.play(frames, block).left();
}

/// The patch by itself, for long enough that even a reverb has begun to sound.
Samples playAlone(const std::string& text, const Format& format) {
  const Samples brief = playWithFile(text, 900, format);
  return peak(brief) > 0 ? brief : playWithFile(text, 4'000, format);
}

/// An `input` is silent without a device.
bool soundsByItself(const UnitType& type) {
  return !isBuiltIn(type) && type.name != "input";
}

/// The node `index`, with a sine of its own on every input and all its outputs heard.
std::string wiredUp(const std::string& owner, const UnitType& type, int index, bool isHeard) {
  const std::string node = fmt::format("{}/n{}", owner, index);
  const std::string sine = fmt::format("{}/s{}", owner, index);
  std::string text = fmt::format("/new {} {} {}\n/new {} sine freq {}\n", node, type.name,
                                 type.fileUse != nullptr ? "file f" : "", sine, 300 + 71 * index);
  for (const InputSpec& input : type.inputs) {
    if (input.name == "rolloff" || input.name.starts_with("hz") ||
        (input.name == "width" && type.name == "impulse"))
      continue;
    text += fmt::format("/connect {} {}/{} {}\n", sine, node, input.name,
                        input.initial == 0 ? 0.5 : input.initial / 4);
  }
  for (const OutputSpec& output : type.outputs) {
    if (isHeard) text += fmt::format("/connect {}/{} {}/out/left 0.01\n", node, output.name, owner);
  }
  return text;
}

TEST_P(SharedLanes, LeaveEachNodeTheSamplesThatItHasAlone) {
  for (const UnitType* type : unitTypes()) {
    if (!soundsByItself(*type)) continue;
    std::string others;
    for (int i = 1; i < 19; ++i) others += wiredUp("/main", *type, i, false);
    const std::string own = wiredUp("/main", *type, 0, true);
    const Samples alone = playAlone(own, format());
    EXPECT_GT(peak(alone), 0) << type->name;
    EXPECT_EQ(playWithFile(others + own, std::ssize(alone), format(), 37), alone) << type->name;
  }
}

TEST_P(SharedLanes, SoundAsTheSameChainsDoInAnInstrument) {
  const auto chains = [](const std::string& owner) {
    std::string text;
    for (int i = 0; i < 21; ++i) {
      text += fmt::format(R"(
        /new {0}/o{1} saw freq {2}
        /new {0}/f{1} ladder cutoff {3} q 4 drive {4}
        /connect {0}/o{1} {0}/f{1}
        /connect {0}/f{1} {0}/out/left 0.02
      )",
                          owner, i, 100 + 53 * i, 900 + 200 * i, i == 20 ? 2 : 0);
    }
    // Batches form anew, and a node leaves for a cycle and comes back, without losing their state.
    return text + fmt::format(R"(
        @0.005 /free {0}/f2
        @0.01 /connect {0}/f5 {0}/o5/freq 50
        @0.015 /disconnect {0}/f5 {0}/o5/freq
        @0.015 {0}/f*/cutoff 700 0.003
      )",
                              owner);
  };
  const Samples played =
      render("/new /i instrument\n/note /i 60 1\n" + chains("/i"), 1'200, format()).left();
  ASSERT_GT(peak(played), 0.05);
  EXPECT_LT(largestDifference(render(chains("/main"), 1'200, format()).left(), played), 1e-6);
}

TEST_P(SharedLanes, LeaveEachInstrumentTheSamplesThatItHasAlone) {
  for (const UnitType* type : unitTypes()) {
    if (!soundsByItself(*type)) continue;
    const auto instrument = [&](int index, int voices, bool isHeard) {
      const std::string name = fmt::format("/i{}", index);
      std::string text =
          fmt::format("/new {} instrument\n", name) + wiredUp(name, *type, index, isHeard);
      text += fmt::format("/connect {0}/note/pitch {0}/s{1}/pitch\n", name, index);
      for (int i = 0; i < voices; ++i) {
        text += fmt::format("@{} /note {} {} 1 0.005\n", (i + index) * 0.0007, name, 60 + 5 * i);
      }
      return text;
    };
    const std::string own = instrument(2, 3, true);
    const Samples alone = playAlone(own, format());
    EXPECT_GT(peak(alone), 0) << type->name;
    const std::string band =
        instrument(0, 1, false) + instrument(1, 2, false) + own + instrument(3, 1, false);
    EXPECT_EQ(playWithFile(band, std::ssize(alone), format(), 37), alone) << type->name;
  }
}

/// The same random edits to /main, /a and /b, with or without instruments beside them that go to
/// another pair of channels.
Take playBesideOthers(unsigned seed, Format format, int others) {
  format.channels = 4;
  Studio studio(format);
  for (int i = 0; i < others; ++i) {
    const std::string name = fmt::format("/other{}", i);
    studio.send(fmt::format("/new {0} instrument\n{0}/out/channel 2\n", name));
    for (std::size_t n = 0; const UnitType* type : unitTypes()) {
      if (isBuiltIn(*type)) continue;
      sendWithFile(studio, wiredUp(name, *type, static_cast<int>(n++), true), anySound());
    }
    studio.send(fmt::format("@{} /note {} 60 1", i * 0.003, name));
  }
  RandomEdits edits(seed);
  for (int i = 0; i < 600; ++i) {
    const std::string line = edits.next();
    try {
      if (line != "/clear" && line != "/panic")
        studio.send(fmt::format("@{} {}", std::max(0, i - 300) * 2e-4, line));
    } catch (const Refusal&) {
      continue;
    }
  }
  return studio.play(3'000);
}

TEST_P(SharedLanes, LeaveRandomPatchesTheSamplesThatTheyHaveAlone) {
  int sounding = 0;
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Take alone = playBesideOthers(seed, format(), 0);
    sounding += largestStep(alone.left()) > 0.01 ? 1 : 0;
    const Take beside = playBesideOthers(seed, format(), 3);
    EXPECT_EQ(largestDifference(beside.left(), alone.left()), 0) << seed;
    EXPECT_EQ(largestDifference(beside.right(), alone.right()), 0) << seed;
  }
  EXPECT_GE(sounding, 4);
}

TEST_P(SharedLanes, KeepABrokenVoiceFromItsNeighbours) {
  const std::string lead = exampleVoice(4) + "/note /lead 57 1\n";
  Studio studio(format());
  studio.send(exampleVoice(4, 0.2, "/wild") + lead + R"(
    /wild/out/direct 0
    /new /wild/loop vca in 1 gain 1e9
    /connect /wild/loop /wild/loop
    /connect /wild/loop /wild/vcf
    /connect /wild/loop /wild/amp
    /note /wild 60 1)");
  EXPECT_EQ(studio.play(2'000).left(), render(lead, 2'000, format()).left());
  EXPECT_GT(studio.engine().meters().faults, 0U);
}

TEST_P(SharedLanes, FollowAValueThatChangesBeforeAndAfterItHasSettled) {
  const Take take = render(gateProbe(2) + R"(
    /note /dc 60 0.5
    @0.01 /dc/amp/in 0.25
    @0.02 /connect /dc/amp /dc/out/left 0.5
    @2 /dc/amp/in -0.25
    @2.01 /connect /dc/amp /dc/out/left 1)",
                           100'000, format());
  const auto expected = [](int n) {
    const double value = n < 96'000 ? 0.25 : -0.25;
    return (0.5 + (n < 480 ? 0 : value)) * (n >= 960 && n < 96'480 ? 0.5 : 1);
  };
  EXPECT_EQ(largestError(take.left(), expected), 0);
}

}  // namespace
}  // namespace polebank::test
