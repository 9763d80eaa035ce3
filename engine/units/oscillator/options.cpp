#include "engine/units/oscillator/options.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "engine/dsp/wavetable_design.h"
#include "engine/refusal.h"
#include "engine/units/start_setting.h"

namespace polebank::oscillator {
namespace {

constexpr auto kSettings = tableOf<SettingSpec>({
    {"quality",
     kQualityNames,
     kQualityNames["normal"],
     {},
     "iir keeps aliases 70, 105 or 130 dB down"},
    {"method",
     kMethodNames,
     0,
     {},
     "how it is band-limited; iir is Schouten's bank of damped oscillators"},
    {"order", {}, 0, {}, "of the bank: odd, from 5 to 15; 0 follows quality"},
    {"bandwidth", {}, 0, {}, "Hz: the end of the bank's pass band, or the sinc's corner"},
    {"crossings", {}, 0, {}, "frames in the sinc's window: even, 4 to 96; 0 follows quality"},
    {"window", kWindowNames, 0, {}, "of the sinc"},
});

/// After those comes the unit's own: a saw's harmonics, a pulse's correction, an impulse's
/// polarity. Last is `start`, if it has a phase.
constexpr int kOwn = kSettings.size();
constexpr auto kPolarities = tableOf({"unipolar", "bipolar"});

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

constexpr auto kMethods = tableOf<MethodSpec>({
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
});

unsigned neededFor(Wave unit) {
  if (unit == Wave::kTriangle) return kTriangles;
  return unit == Wave::kImpulse ? unsigned{kImpulses} : 0U;
}

void require(std::span<const double> settings, unsigned needed, std::string_view what) {
  const auto can = [needed](const MethodSpec& each) { return (each.abilities & needed) == needed; };
  const auto name = kMethodNames.at(static_cast<std::size_t>(settings[kSettings["method"]]));
  const MethodSpec& method = *std::ranges::find(kMethods, name, &MethodSpec::name);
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
      method(setup.choice<MethodId>(kSettings["method"])),
      rate(setup.format.rate),
      quality(setup.choice<Quality>(kSettings["quality"])),
      bank{rate, quality},
      sinc{rate, quality},
      ownHarmonics(setup.list),
      startsAtRandom(hasPhase(unit) &&
                     setup.choice(setup.settings.size() - 1) == kStarts["random"]),
      seed(setup.seed) {
  const std::vector<double>& settings = setup.settings;
  const auto given = [&](int setting, Ability ability, std::string_view name) {
    if (settings[setting] != 0) require(settings, neededFor(unit) | ability, name);
    return settings[setting];
  };
  require(settings, neededFor(unit), unit == Wave::kTriangle ? "triangle" : "impulse");
  bank.order = checkEveryOther("order", given(kSettings["order"], kHasOrder, "order"),
                               2 * BankDesign::kMinPairs + 1, 2 * BankDesign::kMaxPairs + 1);
  bank.bandwidth =
      checkBandwidth(given(kSettings["bandwidth"], kHasBandwidth, "bandwidth"), method, rate);
  sinc.corner = bank.bandwidth;
  sinc.crossings = checkEveryOther(
      "crossings", given(kSettings["crossings"], kHasSinc, "crossings"), 4, SincDesign::kMaxTaps);
  sinc.window = static_cast<Window>(given(kSettings["window"], kHasSinc, "window"));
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
  if (std::cmp_equal(port, kInputs["sync"]) && unit == Wave::kTriangle) {
    require(settings, kSyncsTriangles, "sync on a triangle");
  } else if (std::cmp_equal(port, kInputs["sync"])) {
    require(settings, neededFor(unit) | kSyncs, "sync");
  } else if (port == rolloffInput(unit)) {
    require(settings, kHasRolloff, "rolloff");
  } else if (std::cmp_equal(port, kInputs["width"]) && unit == Wave::kImpulse &&
             settings[kOwn] == 0) {
    throw Refusal("an impulse has a width only with 'polarity bipolar'");
  }
}

std::vector<InputSpec> inputsOf(Wave unit) {
  std::vector<InputSpec> inputs = kInputs;
  const auto width = inputs.begin() + kInputs["width"];
  if (unit == Wave::kPulse) width->help = "the part of a cycle that it is high";
  if (unit == Wave::kTriangle) width->help = "the part of a cycle that it rises";
  if (unit == Wave::kImpulse) width->help = "where in a bipolar cycle the negative impulse falls";
  if (unit == Wave::kSaw) inputs.erase(width);
  if (!hasPhase(unit)) inputs.pop_back();
  return inputs;
}

std::vector<SettingSpec> settingsOf(Wave unit) {
  std::vector<SettingSpec> settings = kSettings;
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
                        kCorrectionNames,
                        0,
                        {},
                        "dc takes the mean out; power also keeps the RMS level at 1, with a gain "
                        "of up to 4"});
  } else if (unit == Wave::kImpulse) {
    settings.push_back(
        {"polarity", kPolarities, 0, {}, "bipolar adds a negative impulse to each cycle"});
  }
  if (hasPhase(unit)) settings.push_back(kStartSetting);
  return settings;
}

}  // namespace polebank::oscillator
