#include <cmath>
#include <complex>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

/// The component at a multiple of 100 Hz, over the last ten cycles.
std::complex<double> componentOf(Sound sound, double hertz) {
  const Sound part = sound.last(4'800);
  std::complex<double> sum;
  for (std::size_t n = 0; n < part.size(); ++n) {
    sum +=
        std::polar(2.0 / 4'800, -kTurn * hertz * static_cast<double>(n) / kRate) * double{part[n]};
  }
  return sum;
}

POLEBANK_TEST_ON_EVERY_TARGET(Phase);

TEST_P(Phase, TurnsEachHarmonicByItsNumberWhetherGivenAtTheStartOrLater) {
  for (const char* wave : {"saw", "pulse width 0.3", "triangle width 0.3", "saw method blit",
                           "saw method minblep", "pulse width 0.3 method wavetable"}) {
    const std::string node = fmt::format("{} freq 500", wave);
    const Samples plain = probe(node, 9'600, format());
    for (const Samples& shifted :
         {probe(node + " phase 0.3", 9'600, format()),
          probe(node, 9'600, format(),
                "@0.01 /main/x/phase -1.21\n@0.02 /main/x/phase 0.3 0.01")}) {
      for (const int harmonic : {1, 2, 7}) {
        const std::complex<double> turn =
            componentOf(shifted, 500 * harmonic) / componentOf(plain, 500 * harmonic);
        EXPECT_LT(std::abs(turn - std::polar(1.0, kTurn * 0.3 * harmonic)), 2e-3)
            << wave << " " << harmonic;
      }
    }
  }
}

TEST_P(Phase, ModulatedGivesBesselsSidebands) {
  const Samples out = probe("saw freq 2300", 9'600, format(),
                            "/new /main/m sine freq 100\n/connect /main/m /main/x/phase 0.2");
  for (const int side : {0, 1, 2}) {
    EXPECT_NEAR(std::abs(componentOf(out, 2'300 + 100 * side)),
                2 / std::numbers::pi * std::cyl_bessel_j(side, kTurn * 0.2), 0.01);
  }
}

TEST_P(Phase, FeedbackMakesASineKeplersEquation) {
  const Samples out = probe("sine freq 100 feedback 0.1", 9'600, format());
  for (const int k : {1, 2, 3}) {
    const double index = k * kTurn * 0.1;
    EXPECT_NEAR(std::abs(componentOf(out, 100 * k)), 2 * std::cyl_bessel_j(k, index) / index, 2e-3);
  }
}

TEST_P(Phase, VoicesThatStartAtRandomOrAreScatteredAddInPower) {
  constexpr int kVoices = 8;
  constexpr int kChords = 60;
  for (const std::string wave : {"sine", "saw"}) {
    for (const bool isScattered : {false, true}) {
      Studio studio(format());
      studio.send(fmt::format(
          "/new /i instrument\n/new /i/o {} freq 500 {}\n/connect /i/o /i/out/left 0.05", wave,
          isScattered ? "" : "start random"));
      Controller& controller = studio.engine().controller();
      double power = 0;
      for (int chord = 0; chord < kChords; ++chord) {
        controller.seek(studio.engine().nextFrame());
        for (int i = 0; i < kVoices; ++i) {
          const VoiceId voice = controller.startVoice("/i", 60, 1);
          if (isScattered) controller.actOnVoice(voice, VoiceAction::kScatter);
          controller.actOnVoice(voice, VoiceAction::kStop, 0.02);
        }
        power += std::pow(rms(Sound(studio.play(1'280).left()).first(960)), 2) / kChords;
      }
      const double alone = 0.05 * 0.05 / (wave == "sine" ? 2 : 3);
      EXPECT_NEAR(10 * std::log10(power / (kVoices * alone)), 0, 1.5) << wave << isScattered;
    }
  }
}

}  // namespace
}  // namespace polebank::test
