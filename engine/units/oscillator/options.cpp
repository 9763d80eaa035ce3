#include "engine/units/oscillator/options.h"

#include <array>
#include <cmath>
#include <string>

#include "engine/dsp/wavetable_design.h"
#include "engine/refusal.h"

namespace polebank::oscillator {
namespace {

/// The last is the unit's own: a saw's harmonics, a pulse's correction, an impulse's polarity.
enum Setting : std::uint8_t { kQuality, kMethod, kOrder, kBandwidth, kCrossings, kWindow, kOwn };

enum Ability : std::uint16_t {
  kTriangles = 1U << 0U,
  kImpulses = 1U << 1U,
  kSyncs = 1U << 2U,
  kSyncsTriangles = 1U << 3U,
  kHasOrder = 1U << 4U,
  kHasBandwidth = 1U << 5U,
  kHasSinc = 1U << 6U,
  kHasRolloff = 1U << 7U,
  kHasHarmonics = 1U << 8U,
};
constexpr unsigned kAllWaves = kTriangles | kImpulses;

struct MethodSpec {
  std::string_view name;
  unsigned abilities;  ///< besides a saw and a pulse
};

/// In the order of MethodId.
constexpr std::array<MethodSpec, 11> kMethods{{
    {"iir", kAllWaves | kSyncs | kSyncsTriangles | kHasOrder | kHasBandwidth},
    {"blit", kAllWaves | kSyncs | kHasSinc | kHasBandwidth},
    {"sincm", kAllWaves},
    {"dsf", kAllWaves | kHasRolloff},
    {"blep", kSyncs | kHasSinc | kHasBandwidth},
    {"minblep", kSyncs | kHasSinc | kHasBandwidth},
    {"polyblep", kTriangles | kSyncs | kSyncsTriangles},
    {"dpw", kTriangles},
    {"wavetable", kAllWaves | kHasHarmonics},
    {"additive", kAllWaves | kHasHarmonics},
    {"hybrid", kAllWaves | kHasOrder},
}};

unsigned neededFor(Wave unit) {
  if (unit == Wave::kTriangle) return kTriangles;
  return unit == Wave::kImpulse ? unsigned{kImpulses} : 0U;
}

void require(std::span<const double> settings, unsigned needed, std::string_view what) {
  const auto can = [needed](const MethodSpec& each) { return (each.abilities & needed) == needed; };
  const MethodSpec& method = kMethods.at(static_cast<std::size_t>(settings[kMethod]));
  if (can(method)) return;
  std::string others;
  for (const MethodSpec& each : kMethods) {
    if (can(each)) others += fmt::format("{}{}", others.empty() ? "" : ", ", each.name);
  }
  throw Refusal("method {} has no {}; the methods that do are {}", method.name, what, others);
}

/// 0, or one of low, low + 2 and so on.
int checkEveryOther(std::string_view name, double value, int low, int high) {
  if (value != 0 && (value < low || value > high || std::fmod(value - low, 2) != 0)) {
    throw Refusal("{} must be an {} number from {} to {}, not {}", name,
                  low % 2 == 0 ? "even" : "odd", low, high, value);
  }
  return static_cast<int>(value);
}

double checkBandwidth(double hertz, MethodId method, int rate) {
  constexpr double kNarrowest = 1.0 / 48;
  const double widest = method == MethodId::kIir ? 0.47 : 0.5;
  const double high = std::min(std::round(widest * rate), 40'000.0);
  const double low = std::round(kNarrowest * rate);
  if (hertz != 0 && (hertz < low || hertz > high)) {
    throw Refusal("at this rate bandwidth must be from {} to {} Hz, not {}", low, high, hertz);
  }
  return hertz;
}

}  // namespace

Options::Options(Wave unit, const UnitSetup& setup)
    : wave(unit),
      method(setup.choice<MethodId>(kMethod)),
      rate(setup.format.rate),
      quality(setup.choice<Quality>(kQuality)),
      bank{rate, quality},
      sinc{rate, quality},
      ownHarmonics(setup.list) {
  const std::vector<double>& settings = setup.settings;
  const auto given = [&](Setting setting, Ability ability, std::string_view name) {
    if (settings[setting] != 0) require(settings, neededFor(unit) | ability, name);
    return settings[setting];
  };
  require(settings, neededFor(unit), unit == Wave::kTriangle ? "triangle" : "impulse");
  bank.order = checkEveryOther("order", given(kOrder, kHasOrder, "order"),
                               2 * BankDesign::kMinPairs + 1, 2 * BankDesign::kMaxPairs + 1);
  bank.bandwidth = checkBandwidth(given(kBandwidth, kHasBandwidth, "bandwidth"), method, rate);
  sinc.corner = bank.bandwidth;
  sinc.crossings = checkEveryOther("crossings", given(kCrossings, kHasSinc, "crossings"), 4,
                                   SincDesign::kMaxTaps);
  sinc.window = static_cast<Window>(given(kWindow, kHasSinc, "window"));
  sinc.isMinimumPhase = method == MethodId::kMinBlep;
  // Integrating twice lifts the aliases that land near DC.
  if (method == MethodId::kBlit && unit == Wave::kTriangle) sinc.marginDb = 24;
  if (unit == Wave::kSaw) given(kOwn, kHasHarmonics, "harmonics");
  if (unit == Wave::kPulse) correction = setup.choice<Correction>(kOwn);
  if (unit == Wave::kImpulse && settings[kOwn] != 0) wave = Wave::kBipolar;
}

Series Options::series(int harmonics) const {
  if (!ownHarmonics.empty()) return Series(ownHarmonics);
  if (wave == Wave::kSaw || wave == Wave::kPulse) return {Series::Shape::kSaw, harmonics};
  return {wave == Wave::kTriangle ? Series::Shape::kParabola : Series::Shape::kImpulses, harmonics};
}

void checkInput(Wave unit, std::span<const double> settings, std::size_t port) {
  if (port == kSync && unit == Wave::kTriangle) {
    require(settings, kSyncsTriangles, "sync on a triangle");
  } else if (port == kSync) {
    require(settings, neededFor(unit) | kSyncs, "sync");
  } else if (port == rolloffInput(unit)) {
    require(settings, kHasRolloff, "rolloff");
  } else if (port == kWidth && unit == Wave::kImpulse && settings[kOwn] == 0) {
    throw Refusal("an impulse has a width only with 'polarity bipolar'");
  }
}

std::vector<InputSpec> inputsOf(Wave unit) {
  std::vector<InputSpec> inputs{
      {"freq", 440, {}, "Hz, up to half the rate; may pass through zero"},
      {"pitch", 0, {}, "semitones on top of freq"},
      {"amp", 1, {}, "level; band-limiting can overshoot it by half"},
      {"sync", 0, {}, "Hz of a master that restarts the cycle; 0 is off"}};
  const auto addWidth = [&](std::string_view help) {
    inputs.push_back({"width", 0.5, {0, 1}, help});
  };
  if (unit == Wave::kPulse) addWidth("the part of a cycle that it is high");
  if (unit == Wave::kTriangle) addWidth("the part of a cycle that it rises");
  if (unit == Wave::kImpulse) addWidth("where in a bipolar cycle the negative impulse falls");
  inputs.push_back({"rolloff", 1, {0, 1}, "dsf: each harmonic's level against the one below"});
  return inputs;
}

std::vector<SettingSpec> settingsOf(Wave unit) {
  std::vector<SettingSpec> settings{
      {"quality", {"draft", "normal", "best"}, 1, {}, "iir keeps aliases 70, 105 or 130 dB down"},
      {"method", {}, 0, {}, "how it is band-limited; iir is Schouten's bank of damped oscillators"},
      {"order", {}, 0, {}, "of the bank: odd, from 5 to 15; 0 follows quality"},
      {"bandwidth", {}, 0, {}, "Hz: the end of the bank's pass band, or the sinc's corner"},
      {"crossings", {}, 0, {}, "frames in the sinc's window: even, 4 to 96; 0 follows quality"},
      {"window", {"kaiser", "blackman"}, 0, {}, "of the sinc"}};
  for (const MethodSpec& method : kMethods) settings[kMethod].choices.push_back(method.name);
  if (unit == Wave::kSaw) {
    settings.push_back({"harmonics",
                        {},
                        0,
                        {-16, 16},
                        "wavetable, additive: levels of up to 1024 sines in place of the saw's, as "
                        "in \"1 0 0.3\"",
                        WavetableDesign::kMostHarmonics});
  } else if (unit == Wave::kPulse) {
    settings.push_back({"correction",
                        {"none", "dc", "power"},
                        0,
                        {},
                        "dc takes the mean out; power also keeps the RMS level at 1, with a gain "
                        "of up to 4"});
  } else if (unit == Wave::kImpulse) {
    settings.push_back({"polarity",
                        {"unipolar", "bipolar"},
                        0,
                        {},
                        "bipolar adds a negative impulse to each cycle"});
  }
  return settings;
}

}  // namespace polebank::oscillator
