#include "protocol/native/presets.h"

#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

TEST(Presets, EachSoundsAtASafeLevelAndEnds) {
  ASSERT_GE(presets().size(), 7U);
  for (const Preset& preset : presets()) {
    for (const int key : {33, 57, 93}) {
      Studio studio;
      studio.send(fmt::format("/new /p instrument preset {}\n/note /p {} 1 1", preset.name, key));
      const Samples out = studio.playSeconds(3.2).left();
      EXPECT_GT(peak(out), 0.05) << preset.name << " " << key;
      EXPECT_LT(peak(out), 0.8) << preset.name << " " << key;
      EXPECT_EQ(studio.voices(), 0) << preset.name << " " << key;
    }
  }
}

TEST(Presets, ThePitchedOnesAreInTune) {
  for (const char* name : {"bass", "lead", "pad", "pluck"}) {
    const auto score = fmt::format("/new /p instrument preset {}\n/note /p 57 1", name);
    const double hertz = Spectrum(render(score, Spectrum::kFrames).left(), 48'000).strongestHertz();
    const double harmonic = std::round(hertz / 110) * 110;
    EXPECT_NEAR(cents(hertz, harmonic), 0, 12)
        << name;  // the pad is detuned and the lead has vibrato
  }
}

}  // namespace
}  // namespace polebank::test
