// Panners and cross-fades. Each is a matrix of gains from its signals to its outputs, and a law
// that works those out from its other inputs.
#include <hwy/foreach_target.h>

#include <array>
#include <cstdint>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// The inputs that follow the signals. The first is the position.
using PanSettings = std::array<Vec, 4>;

/// From one signal to one output.
struct Route {
  int signal;
  int output;
  int outputs;

  /// Of a pair, whether of signals or of outputs.
  [[nodiscard]] bool isSecond() const { return signal + output > 0; }
};

/// scsynth has 2049 positions. Keeping to them makes a mix come out with the very same gains.
HWY_INLINE Vec equalPower(Vec position, bool isSecond) {
  const Vec steps = hn::Floor(hn::MulAdd(clamp(position, -1, 1), splat(1'024), splat(1'024.5F)));
  return sineNearZero((isSecond ? steps : splat(2'048) - steps) * splat(0.25F / 2'048));
}

HWY_NOINLINE Vec sineOfTurns(Vec turns) {
  return sine(turns);
}

HWY_INLINE Vec cosineOfTurns(Vec turns) {
  return sineOfTurns(turns + splat(0.25F));
}

HWY_INLINE Vec linearShare(Vec position, bool isSecond) {
  return hn::MulAdd(position, splat(isSecond ? 0.5F : -0.5F), splat(0.5F));
}

constexpr float kAmbisonicW = std::numbers::sqrt2 / 2;

Vec panAtEqualPower(const PanSettings& settings, Route route) {
  return equalPower(settings[0], route.isSecond()) * settings[1];
}

Vec panInLine(const PanSettings& settings, Route route) {
  return linearShare(settings[0], route.isSecond()) * settings[1];
}

Vec fadeInLine(const PanSettings& settings, Route route) {
  return linearShare(clamp(settings[0], -1, 1), route.isSecond());
}

Vec rotatePair(const PanSettings& settings, Route route) {
  const Vec turns = settings[0] * splat(route.output == 0 ? 0.5F : -0.5F);
  return route.signal == route.output ? cosineOfTurns(turns) : sineOfTurns(turns);
}

/// A place outside the square is brought in along its line to the middle.
Vec panInSquare(const PanSettings& settings, Route route) {
  const Vec reach = hn::Max(hn::Max(hn::Abs(settings[0]), hn::Abs(settings[1])), splat(1));
  return equalPower(settings[0] / reach, route.output % 2 == 1) *
         equalPower(settings[1] / reach, route.output < 2) * settings[2];
}

/// Each speaker has half a sine, `width` speakers wide.
Vec panInRing(const PanSettings& settings, Route route) {
  const auto& [position, level, width, orientation] = settings;
  const Vec speakers = splat(static_cast<float>(route.outputs));
  Vec along = (position * speakers + width) * splat(0.5F) + orientation -
              splat(static_cast<float>(route.output));
  along = hn::NegMulAdd(hn::Floor(along / speakers), speakers, along);
  return hn::IfThenElseZero(along < width, sineOfTurns(along / width * splat(0.5F)) * level);
}

/// To W, X and Y. A second signal is opposite the first.
Vec encodeFlat(const PanSettings& settings, Route route) {
  if (route.output == 0) return splat(kAmbisonicW) * settings[1];
  const Vec turns = (splat(static_cast<float>(route.signal)) - settings[0]) * splat(0.5F);
  return (route.output == 1 ? cosineOfTurns(turns) : sineOfTurns(turns)) * settings[1];
}

/// To W, X, Y and Z.
Vec encodeWithHeight(const PanSettings& settings, Route route) {
  const Vec turnsUp = settings[1] * splat(0.25F);
  if (route.output == 3) return sineOfTurns(turnsUp) * settings[2];
  const Vec flat = encodeFlat({settings[0], settings[2], zero(), zero()}, route);
  return route.output == 0 ? flat : flat * cosineOfTurns(turnsUp);
}

Vec decodeFlat(const PanSettings& settings, Route route) {
  if (route.signal == 0) return splat(kAmbisonicW);
  const Vec turns = (settings[0] - splat(static_cast<float>(route.output))) /
                    splat(static_cast<float>(route.outputs));
  return (route.signal == 1 ? cosineOfTurns(turns) : sineOfTurns(turns)) * splat(0.5F);
}

struct PanLaw {
  std::string_view name;
  int signals;
  int settings;
  int outputs;
  Vec (*gain)(const PanSettings&, Route);
  bool followsAudio = false;  ///< else it reads even a position at audio rate once a slice
  bool keepsApart = false;    ///< each signal has its own output
};

constexpr std::array kPanLaws{PanLaw{"Pan2", 1, 2, 2, panAtEqualPower, true},
                              PanLaw{"LinPan2", 1, 2, 2, panInLine, true},
                              PanLaw{"Balance2", 2, 2, 2, panAtEqualPower, true, true},
                              PanLaw{"XFade2", 2, 2, 1, panAtEqualPower, true},
                              PanLaw{"LinXFade2", 2, 1, 1, fadeInLine, true},
                              PanLaw{"Rotate2", 2, 1, 2, rotatePair},
                              PanLaw{"Pan4", 1, 3, 4, panInSquare},
                              PanLaw{"PanAz", 1, 4, UgenType::kAnyOutputs, panInRing, true},
                              PanLaw{"PanB2", 1, 2, 3, encodeFlat},
                              PanLaw{"BiPanB2", 2, 2, 3, encodeFlat},
                              PanLaw{"PanB", 1, 3, 4, encodeWithHeight},
                              PanLaw{"DecodeB2", 3, 1, UgenType::kAnyOutputs, decodeFlat}};

/// Its state is the last settings, and then each route's gain.
class Panner final : public Ugen {
 public:
  explicit Panner(const UgenSetup& setup)
      : Panner(kPanLaws.at(setup.variant), routesFor(setup), followsAudio(setup)) {}

  void start(UgenRun& run) const noexcept override {
    const PanSettings settings = firstSettings(run);
    int row = law_.settings;
    for (const Route route : routes_) store(law_.gain(settings, route), run.state, row++);
    process(run);
    if (law_.outputs != UgenType::kAnyOutputs) return;
    // scsynth's rings of speakers have no first value.
    for (int output = 0; output < run.step.outputCount; ++output) store(zero(), run.steady(output));
  }

  void process(UgenRun& run) const noexcept override {
    if (followsAudio_) {
      panEachFrame(run);
      return;
    }
    const bool hasChanged = noteSettings(run);
    bool isSteady = !hasChanged;
    for (int i = 0; i < law_.signals; ++i) isSteady = isSteady && run.in(i).steady();
    const int frames = isSteady ? 1 : run.frames;
    int row = law_.settings;
    for (const Route route : routes_) {
      const Vec from = load(run.state, row);
      const Vec to = hasChanged ? law_.gain(firstSettings(run), route) : from;
      store(to, run.state, row++);
      const Signal in = run.in(route.signal);
      float* const out = isSteady ? run.steady(route.output) : run.moving(route.output);
      if (!hasChanged && !adds(route)) {
#pragma GCC unroll 4
        for (int i = 0; i < frames; ++i) store(load(in, i) * from, out, i);
        continue;
      }
      const Vec slope = (to - from) * splat(1.0F / kSliceFrames);
      Vec frame = zero();
      for (int i = 0; i < frames; ++i, frame = frame + splat(1)) {
        mix(load(in, i) * hn::MulAdd(slope, frame, from), route, out, i);
      }
    }
  }

 private:
  Panner(const PanLaw& law, std::vector<Route> routes, bool followsAudio)
      : Ugen({.stateRows = law.settings + static_cast<int>(routes.size()),
              .rampedInputs = followsAudio ? bitFor(law.signals + 1) : 0}),
        law_(law),
        routes_(std::move(routes)),
        followsAudio_(followsAudio) {}

  static std::vector<Route> routesFor(const UgenSetup& setup) {
    const PanLaw& law = kPanLaws.at(setup.variant);
    std::vector<Route> routes;
    for (int output = 0; output < setup.outputs; ++output) {
      for (int signal = 0; signal < law.signals; ++signal) {
        if (!law.keepsApart || signal == output) routes.push_back({signal, output, setup.outputs});
      }
    }
    return routes;
  }

  static bool followsAudio(const UgenSetup& setup) {
    const PanLaw& law = kPanLaws.at(setup.variant);
    return law.followsAudio && setup.inputs.at(law.signals).rate == Rate::kAudio;
  }

  [[nodiscard]] bool adds(Route route) const { return route.signal > 0 && !law_.keepsApart; }

  HWY_INLINE void mix(Vec sample, Route route, float* out, int frame) const {
    store(adds(route) ? load(out, frame) + sample : sample, out, frame);
  }

  [[nodiscard]] HWY_INLINE PanSettings firstSettings(const UgenRun& run) const {
    PanSettings settings{zero(), zero(), zero(), zero()};
    for (int i = 0; i < law_.settings; ++i) settings[i] = first(run, law_.signals + i);
    return settings;
  }

  /// Whether any has changed.
  [[nodiscard]] HWY_INLINE bool noteSettings(const UgenRun& run) const {
    Mask isSame = firstLanes(kLanes);
    for (int i = 0; i < law_.settings; ++i) {
      const Vec setting = first(run, law_.signals + i);
      isSame = hn::And(isSame, setting == load(run.state, i));
      store(setting, run.state, i);
    }
    return anyActive(run, hn::Not(isSame));
  }

  void panEachFrame(const UgenRun& run) const {
    const Signal position = run.in(law_.signals);
    const Signal level = run.in(law_.signals + (law_.settings > 1 ? 1 : 0));
    PanSettings settings = firstSettings(run);
    for (const Route route : routes_) {
      const Signal in = run.in(route.signal);
      float* const out = run.moving(route.output);
      for (int i = 0, frames = run.frames; i < frames; ++i) {
        settings[0] = load(position, i);
        settings[1] = load(level, i);
        mix(load(in, i) * law_.gain(settings, route), route, out, i);
      }
    }
  }

  PanLaw law_;
  std::vector<Route> routes_;
  bool followsAudio_;
};

}  // namespace

UgenTypes describePannerUgens() {
  UgenTypes types;
  for (const PanLaw& law : kPanLaws) {
    types.push_back({law.name, "ak", law.signals + law.settings, law.outputs, makeUgen<Panner>,
                     static_cast<int>(types.size())});
  }
  return types;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
