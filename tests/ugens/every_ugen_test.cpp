// What must hold for every UGen of the table, so a new one is taken up by itself.
#include <algorithm>
#include <cmath>

#include "engine/ugens/catalog.h"
#include "tests/support/measure.h"
#include "tests/support/random_ugens.h"
#include "tests/support/synth_studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(EveryUgen);

TEST_P(EveryUgen, HasOneEntry) {
  const std::span types = ugenTypes(GetParam());
  const auto twin = std::ranges::adjacent_find(types, {}, &UgenType::name);
  EXPECT_TRUE(twin == types.end()) << twin->name;
}

TEST_P(EveryUgen, StaysWithinFullScaleAndEndsWhateverItIsGiven) {
  SynthStudio studio(format());
  for (const UgenType& type : ugenTypes(GetParam())) {
    playWildly(studio.engine().controller(), type);
    const Samples sound = studio.play(640).left();
    EXPECT_TRUE(std::ranges::all_of(sound, [](float x) { return std::abs(x) <= 1; })) << type.name;
    studio.synths().takeNews();
    ASSERT_EQ(studio.synths().count(), 0) << type.name;
  }
}

/// The first Synth of each instrument goes to the left channel. Its company, which has other
/// controls and comes and goes at other times, plays to a bus that nobody hears.
class Soloists {
 public:
  Soloists(const Format& format, bool hasCompany) : studio_(format), hasCompany_(hasCompany) {
    studio_.engine().controller().apply(command::Volume{0x1p-40});
  }

  Samples play(const UgenType& type) {
    SynthKeeper& synths = studio_.synths();
    const Frame now = studio_.engine().nextFrame();
    for (auto& instrument : randomInstruments(synths, type, InputValues::kOrdinary)) {
      studio_.seek(now);
      const SynthId early = synths.start(instrument, {9, 0.3F, 2}, 0);
      if (!hasCompany_) synths.stop(early);
      studio_.seek(now + 64);
      const SynthId own = synths.start(instrument, {0, 1, 0.01F}, 0);
      studio_.seek(now + 140);
      const SynthId late = synths.start(instrument, {9, 3, 0}, own);
      if (!hasCompany_) synths.stop(late);
      studio_.seek(now + 256);
      synths.set(early, 1, 0);
      synths.set(late, 2, 0.5F);
      studio_.seek(now + 384);
      synths.set(own, 2, 1);
    }
    Samples sound = studio_.play(512).left();
    synths.stopAll();
    studio_.play(384);
    synths.takeNews();
    return sound;
  }

 private:
  SynthStudio studio_;
  bool hasCompany_;
};

TEST_P(EveryUgen, GivesASynthTheSameWhoeverSharesItsPack) {
  Soloists alone(format(), false);
  Soloists together(format(), true);
  for (const UgenType& type : ugenTypes(GetParam())) {
    const bool hearsOthers = type.name.ends_with("Out") || type.name == "In" ||
                             type.name == "InFeedback" || type.name == "NumRunningSynths";
    if (hearsOthers) continue;
    const Samples expected = alone.play(type);
    EXPECT_LE(largestDifference(together.play(type), expected), 1e-4 * peak(expected)) << type.name;
  }
}

}  // namespace
}  // namespace polebank::test
