// What an oscillator's settings ask for, and which method can do what.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/dsp/bank_design.h"
#include "engine/dsp/series.h"
#include "engine/dsp/sinc_design.h"
#include "engine/units/unit_type.h"

namespace polebank::oscillator {

/// The first four are units; the last is a setting of `impulse`.
enum class Wave : std::uint8_t { kSaw, kPulse, kTriangle, kImpulse, kBipolar };

enum class MethodId : std::uint8_t {
  kIir,
  kBlit,
  kSincM,
  kDsf,
  kBlep,
  kMinBlep,
  kPolyBlep,
  kDpw,
  kWavetable,
  kAdditive,
  kHybrid
};

enum class Correction : std::uint8_t { kNone, kDc, kPower };

/// A saw has no width, so there its `rolloff` comes one place sooner.
enum Input : std::uint8_t { kFreq, kPitch, kAmp, kSync, kWidth, kRolloff };

constexpr std::size_t rolloffInput(Wave wave) {
  return wave == Wave::kSaw ? kWidth : kRolloff;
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
};

std::vector<InputSpec> inputsOf(Wave unit);
std::vector<SettingSpec> settingsOf(Wave unit);

/// For `UnitType::checkInput`.
void checkInput(Wave unit, std::span<const double> settings, std::size_t port);

}  // namespace polebank::oscillator
