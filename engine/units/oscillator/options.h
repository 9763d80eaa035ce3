// What an oscillator's settings ask for, and which method can do what.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/dsp/bank_design.h"
#include "engine/dsp/series.h"
#include "engine/dsp/sinc_design.h"
#include "engine/name_table.h"
#include "engine/units/unit_type.h"

namespace polebank::oscillator {

/// The first four are units; the last is a setting of `impulse`.
enum class Wave : std::uint8_t { kSaw, kPulse, kTriangle, kImpulse, kBipolar };

inline constexpr auto kMethodNames =
    tableOf({"iir", "blit", "sincm", "dsf", "blep", "minblep", "polyblep", "dpw", "wavetable",
             "additive", "hybrid"});
enum class MethodId : std::uint8_t {
  kIir = kMethodNames["iir"],
  kBlit = kMethodNames["blit"],
  kSincM = kMethodNames["sincm"],
  kDsf = kMethodNames["dsf"],
  kBlep = kMethodNames["blep"],
  kMinBlep = kMethodNames["minblep"],
  kPolyBlep = kMethodNames["polyblep"],
  kDpw = kMethodNames["dpw"],
  kWavetable = kMethodNames["wavetable"],
  kAdditive = kMethodNames["additive"],
  kHybrid = kMethodNames["hybrid"],
};

inline constexpr auto kCorrectionNames = tableOf({"none", "dc", "power"});
enum class Correction : std::uint8_t {
  kNone = kCorrectionNames["none"],
  kDc = kCorrectionNames["dc"],
  kPower = kCorrectionNames["power"],
};

/// A saw has no width, so there the inputs after it come one place sooner. The others each explain
/// theirs. An impulse has no phase.
inline constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 440, {}, "Hz, up to half the rate; may pass through zero"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"amp", 1, {}, "level; band-limiting can overshoot it by half"},
    {"sync", 0, {}, "Hz of a master that restarts the cycle; 0 is off"},
    {"width", 0.5, {0, 1}, ""},
    {"rolloff", 1, {0, 1}, "dsf: each harmonic's level against the one below"},
    {"phase", 0, {}, "cycles added to the phase"},
});

constexpr std::size_t rolloffInput(Wave wave) {
  return kInputs["rolloff"] - (wave == Wave::kSaw ? 1 : 0);
}

constexpr std::size_t phaseInput(Wave wave) {
  return rolloffInput(wave) + 1;
}

constexpr bool hasPhase(Wave wave) {
  return wave != Wave::kImpulse && wave != Wave::kBipolar;
}

constexpr bool hasWidth(Wave wave) {
  return wave != Wave::kSaw && wave != Wave::kImpulse;
}

struct Options {
  /// Throws a Refusal for what the method cannot do, which names the methods that can.
  Options(Wave unit, const UnitSetup& setup);

  /// What the waveform is put together from: the user's harmonics, or else this many of its own.
  [[nodiscard]] Series series(int harmonics) const;

  Wave wave;
  MethodId method;
  int rate;
  Quality quality;
  BankSpec bank;
  SincSpec sinc;
  Correction correction = Correction::kNone;
  std::vector<double> ownHarmonics;
  bool startsAtRandom;
  std::uint32_t seed;
};

std::vector<InputSpec> inputsOf(Wave unit);
std::vector<SettingSpec> settingsOf(Wave unit);

/// For `UnitType::checkInput`.
void checkInput(Wave unit, std::span<const double> settings, std::size_t port);

}  // namespace polebank::oscillator
