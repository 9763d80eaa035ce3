#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

struct ClassicTone {
  std::string text;
  double hertz;
};

std::vector<ClassicTone> classicTones() {
  std::vector<ClassicTone> tones;
  for (const double hertz : {65.0, 110.0, 445.0, 2'035.0, 5'115.0}) {
    tones.push_back({fmt::format("Saw.ar({})", hertz), hertz});
    tones.push_back({fmt::format("Pulse.ar({}, 0.5)", hertz), hertz});
    tones.push_back({fmt::format("Pulse.ar({}, 0.15)", hertz), hertz});
    tones.push_back({fmt::format("SyncSaw.ar({}, {})", hertz, hertz * 1.37), hertz});
  }
  return tones;
}

Trial trialOf(const std::vector<ClassicTone>& tones, double seconds, int rate = kRate) {
  Trial trial{.texts = {}, .seconds = seconds, .rate = rate};
  for (const ClassicTone& tone : tones) trial.texts.push_back(tone.text);
  return trial;
}

/// Over the last fifth of a second, which holds whole cycles of each tone.
std::complex<double> partialOf(Sound sound, double hertz, int rate) {
  const Sound end = sound.last(rate / 5);
  const std::complex<double> turn = std::polar(1.0, -2 * std::numbers::pi * hertz / rate);
  std::complex<double> sum = 0;
  for (const float sample : end) sum = (sum + double{sample}) / turn;
  return sum / static_cast<double>(end.size());
}

/// Means of a millisecond or so, which leave out how each rings at an edge.
Samples smoothed(Sound sound) {
  constexpr int kFrames = 64;
  Samples means(sound.size() / kFrames);
  for (std::size_t i = 0; i < means.size() * kFrames; ++i) means[i / kFrames] += sound[i] / kFrames;
  return means;
}

TEST(BandLimitedUgens, HaveScsynthsLevelPhaseAndDc) {
  const std::vector<ClassicTone> tones = classicTones();
  for (const int rate : {44'100, 96'000}) {
    const Trial trial = trialOf(tones, 0.4, rate);
    const std::vector<Take> ours = trial.ours();
    const std::vector<Take> theirs = trial.theirs();
    for (std::size_t i = 0; i < tones.size(); ++i) {
      SCOPED_TRACE(fmt::format("{} at {}", tones[i].text, rate));
      const auto own = [&](double hertz) { return partialOf(ours[i].left(), hertz, rate); };
      const auto other = [&](double hertz) { return partialOf(theirs[i].left(), hertz, rate); };
      EXPECT_NEAR(own(0).real(), other(0).real(), 0.01);  // which its Saw's tables are out by
      const std::complex<double> ratio = own(tones[i].hertz) / other(tones[i].hertz);
      EXPECT_NEAR(decibels(std::abs(ratio)), 0, 0.35);
      EXPECT_NEAR(std::arg(ratio), 0, 0.1);
      if (tones[i].hertz > 3'000) continue;
      EXPECT_NEAR(decibels(std::abs(own(3 * tones[i].hertz) / other(3 * tones[i].hertz))), 0, 0.5);
    }
  }
}

TEST(BandLimitedUgens, AliasFarLessThanScsynths) {
  std::vector<ClassicTone> tones = classicTones();
  std::erase_if(tones, [](const ClassicTone& tone) { return tone.hertz < 100; });
  const Trial trial = trialOf(tones, 1);
  const std::vector<Take> ours = trial.ours();
  const std::vector<Take> theirs = trial.theirs();
  for (std::size_t i = 0; i < tones.size(); ++i) {
    const double own = Spectrum(ours[i].left(), kRate).worstAliasDb(tones[i].hertz);
    const double other = Spectrum(theirs[i].left(), kRate).worstAliasDb(tones[i].hertz);
    RecordProperty(tones[i].text, fmt::format("{:.0f} dB, and {:.0f} on scsynth", own, other));
    EXPECT_LT(own, -100) << tones[i].text;
    EXPECT_LT(own, other - 40) << tones[i].text;
  }
}

TEST(BandLimitedUgens, BeginAndMoveAsScsynthsDo) {
  const Trial trial{.texts = {"Saw.ar(55)", "Pulse.ar(55, 0.5)", "Pulse.ar(110, 0.7)",
                              R"(Saw.ar(150 / \x.kr(1)))", "Saw.ar(SinOsc.ar(9, 0) * 30 + 100)",
                              "Pulse.ar(100, SinOsc.kr(5, 0) * 0.3 + 0.5)", "Saw.kr(20)",
                              R"(SyncSaw.ar(\x.kr(1) * 51, SinOsc.ar(190, 0) * 90 + 200))",
                              "Pulse.kr(20, 0.3)", "SyncSaw.kr(5, 13)"},
                    .seconds = 0.3,
                    .changes = {{0.1, "x", 1.7F}}};
  const std::vector<Take> theirs = trial.theirs();
  for (const SimdTarget target : simdTargets()) {
    const std::vector<Take> ours = trial.ours(target);
    for (std::size_t i = 0; i < ours.size(); ++i) {
      Samples error = smoothed(ours[i].left());
      const Samples wanted = smoothed(theirs[i].left());
      std::ranges::transform(error, wanted, error.begin(), std::minus{});
      EXPECT_LT(rms(error), 0.15 * rms(wanted)) << trial.texts[i] << " on " << target.name();
    }
  }
}

TEST(BandLimitedUgens, StrikeAFilterAtAConstantZero) {
  expectSameAsScsynth({{"Saw.ar(0)", "Saw.kr(0)", "BPF.ar(Saw.ar(0), 440, 0.02)"}}, 1e-3);
}

TEST(BandLimitedUgens, StayInBoundsWhereScsynthsDoNot) {
  const Trial trial{{R"(Saw.ar(\x.kr(0)))", "Saw.ar(-100)", "Saw.ar(30000)", "Pulse.ar(0, 0.3)",
                     "Saw.ar(SinOsc.kr(20, 0) * 30000)", "Pulse.ar(200, SinOsc.kr(10, 0) * 3)",
                     "SyncSaw.ar(100, -270)", "Saw.kr(1000)"}};
  const std::vector<Take> ours = trial.ours();
  for (std::size_t i = 0; i < ours.size(); ++i)
    EXPECT_LT(peak(ours[i].left()), 1.5) << trial.texts[i];
}

}  // namespace
}  // namespace polebank::test
