// Chaotic maps, stepped at a given rate, with a hold, a line or a cubic from value to value. They
// need doubles, in which they follow scsynth's for some dozens of steps.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

constexpr double kWholeTurn = 2 * std::numbers::pi;

using Orbit = std::array<double, 3>;     ///< the first is what is heard
using MapInputs = std::array<float, 7>;  ///< those after the frequency: parameters, then a start

double wrappedTo(double x, double length) {
  return x - std::floor(x / length) * length;
}

double modulusOf(const MapInputs& in) {
  return std::max(in[2], 0.001F);
}

Orbit stepLogistic(const Orbit& at, const MapInputs& in) {
  return {in[0] * at[0] * (1 - at[0])};
}

Orbit stepQuadratic(const Orbit& at, const MapInputs& in) {
  return {in[0] * at[0] * at[0] + in[1] * at[0] + in[2]};
}

Orbit stepCusp(const Orbit& at, const MapInputs& in) {
  return {in[0] - in[1] * std::sqrt(std::abs(at[0]))};
}

Orbit stepGingerbread(const Orbit& at, const MapInputs& /*in*/) {
  return {1 - at[1] + std::abs(at[0]), at[0]};
}

Orbit stepHenon(const Orbit& at, const MapInputs& in) {
  return {1 - in[0] * at[0] * at[0] + in[1] * at[1], at[0]};
}

Orbit stepLatoocarfian(const Orbit& at, const MapInputs& in) {
  return {std::sin(in[1] * at[1]) + in[2] * std::sin(in[1] * at[0]),
          std::sin(in[0] * at[0]) + in[3] * std::sin(in[0] * at[1])};
}

Orbit stepCongruential(const Orbit& at, const MapInputs& in) {
  return {wrappedTo(in[0] * at[0] + in[1], modulusOf(in))};
}

Orbit stepStandard(const Orbit& at, const MapInputs& in) {
  const double momentum = wrappedTo(at[1] + in[0] * std::sin(at[0]), kWholeTurn);
  return {wrappedTo(at[0] + momentum, kWholeTurn), momentum};
}

Orbit stepFeedbackSine(const Orbit& at, const MapInputs& in) {
  return {std::sin(in[0] * at[1] + in[1] * at[0]), wrappedTo(in[2] * at[1] + in[3], kWholeTurn)};
}

/// By the classical method of Runge and Kutta.
Orbit stepLorenz(const Orbit& at, const MapInputs& in) {
  const auto along = [&in](const Orbit& from, const Orbit& flow, double part) -> Orbit {
    const double time = part * in[3];
    return {from[0] + time * flow[0], from[1] + time * flow[1], from[2] + time * flow[2]};
  };
  constexpr std::array kAhead{0.0, 0.5, 0.5, 1.0};
  constexpr std::array kWeights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  Orbit next = at;
  Orbit flow{};
  for (std::size_t stage = 0; stage < kAhead.size(); ++stage) {
    const auto [x, y, z] = along(at, flow, kAhead[stage]);
    flow = {in[0] * (y - x), x * (in[1] - z) - y, x * y - in[2] * z};
    next = along(next, flow, kWeights[stage]);
  }
  return next;
}

struct ChaoticMap {
  std::array<std::string_view, 3> names;  ///< by curve
  Orbit (*step)(const Orbit&, const MapInputs&);
  int parameters;
  int dimensions;
  bool followsStart;  ///< it begins again when the inputs for its start change
  double scale = 1;
  double offset = 0;
};

constexpr std::array kChaoticMaps{
    ChaoticMap{{"Logistic"}, stepLogistic, 1, 1, false},
    ChaoticMap{{"QuadN", "QuadL", "QuadC"}, stepQuadratic, 3, 1, true},
    ChaoticMap{{"CuspN", "CuspL"}, stepCusp, 2, 1, true},
    ChaoticMap{{"GbmanN", "GbmanL"}, stepGingerbread, 0, 2, false},
    ChaoticMap{{"HenonN", "HenonL", "HenonC"}, stepHenon, 2, 2, false},
    ChaoticMap{{"LatoocarfianN", "LatoocarfianL", "LatoocarfianC"}, stepLatoocarfian, 4, 2, true},
    ChaoticMap{{"LinCongN", "LinCongL", "LinCongC"}, stepCongruential, 3, 1, false, 2, -1},
    ChaoticMap{{"StandardN", "StandardL"}, stepStandard, 1, 2, true, 2 / kWholeTurn, -1},
    ChaoticMap{{"FBSineN", "FBSineL", "FBSineC"}, stepFeedbackSine, 4, 2, true},
    ChaoticMap{{"", "LorenzL"}, stepLorenz, 4, 3, true, 0.04}};

class Chaos final : public Ugen {
 public:
  enum Curve : std::uint8_t { kHold, kLine, kCubic, kCurves };

  explicit Chaos(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<State>}),
        map_(kChaoticMaps.at(setup.variant / kCurves)),
        curve_(setup.variant % kCurves),
        rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    for (const int lane : run.active()) {
      State state{};
      state.inputs = inputsOf(run, lane);
      state.orbit = startOf(state.inputs);
      state.values.fill(valueOf(state));
      if (isLogistic()) {
        step(state);
        state.frames = periodOf(run, lane);
      }
      keepState(run, lane, state);
    }
    if (!isLogistic()) {
      process(run);
      return;
    }
    std::fill_n(run.steady(), run.pass.width, 0.0F);
    for (const int lane : run.active()) run.steady()[lane] = stateOf<State>(run, lane).values[3];
  }

  void process(UgenRun& run) const noexcept override {
    const std::ptrdiff_t width = run.pass.width;
    float* const rows = run.moving();
    std::fill_n(rows, run.frames * width, 0.0F);
    for (const int lane : run.active()) {
      auto state = stateOf<State>(run, lane);
      follow(state, inputsOf(run, lane));
      const float period = periodOf(run, lane);
      for (int i = 0; i < run.frames; ++i) {
        if (state.frames >= period) {
          state.frames = state.frames < 2 * period ? state.frames - period : 0;
          state.way = 0;
          step(state);
        }
        rows[i * width + lane] = curveAt(state);
        state.frames += 1;
        state.way = std::min(state.way + 1 / period, 1.0F);
      }
      keepState(run, lane, state);
    }
  }

 private:
  struct State {
    Orbit orbit;
    std::array<float, 4> values;  ///< oldest first
    MapInputs inputs;
    float frames;  ///< since a step was due
    float way;     ///< from one value to the next
    int hasEscaped;
  };

  /// Its frequency is its second input, and its steps are whole frames apart.
  [[nodiscard]] bool isLogistic() const { return map_.step == stepLogistic; }
  [[nodiscard]] bool isHenon() const { return map_.step == stepHenon; }

  [[nodiscard]] MapInputs inputsOf(const UgenRun& run, int lane) const {
    MapInputs inputs{};
    for (int i = 0; i < map_.parameters + map_.dimensions; ++i) inputs[i] = run.value(i + 1, lane);
    if (isLogistic()) inputs[0] = run.value(0, lane);
    return inputs;
  }

  [[nodiscard]] float periodOf(const UgenRun& run, int lane) const {
    constexpr float kLongest = 0x1p24F;  // that a float can count
    const float hertz = run.value(isLogistic() ? 1 : 0, lane);
    const float period = hertz > 0 ? std::clamp(rate_ / hertz, 1.0F, kLongest) : kLongest;
    return isLogistic() ? std::floor(period) : period;
  }

  [[nodiscard]] Orbit startOf(const MapInputs& inputs) const {
    Orbit orbit{};
    std::copy_n(inputs.begin() + map_.parameters, map_.dimensions, orbit.begin());
    if (isHenon() && curve_ == kCubic) std::swap(orbit[0], orbit[1]);
    return orbit;
  }

  [[nodiscard]] float valueOf(const State& state) const {
    const double unit = map_.step == stepCongruential ? modulusOf(state.inputs) : 1;
    return static_cast<float>(state.orbit[0] / unit * map_.scale + map_.offset);
  }

  void follow(State& state, const MapInputs& inputs) const {
    if (inputs == state.inputs) return;
    if (state.hasEscaped != 0 || (map_.followsStart && startOf(inputs) != startOf(state.inputs))) {
      state.orbit = startOf(inputs);
      noteValue(state);
    }
    state.inputs = inputs;
    state.hasEscaped = 0;
  }

  /// An orbit that leaves for infinity waits at its start for other inputs.
  void step(State& state) const {
    const double farthest = isHenon() ? 1.5 : 100;
    if (state.hasEscaped == 0) {
      state.orbit = map_.step(state.orbit, state.inputs);
      if (!(std::abs(state.orbit[0]) * map_.scale <= farthest) && map_.step != stepCongruential) {
        state.orbit = startOf(state.inputs);
        state.hasEscaped = 1;
      }
    }
    noteValue(state);
  }

  void noteValue(State& state) const {
    state.values = {state.values[1], state.values[2], state.values[3], valueOf(state)};
  }

  [[nodiscard]] float curveAt(const State& state) const {
    const auto [a, b, c, d] = state.values;
    const float t = state.way;
    if (curve_ == kHold) return isHenon() ? c : d;
    if (curve_ == kLine) return c + (d - c) * t;
    return b + 0.5F * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  ChaoticMap map_;
  int curve_;
  float rate_;
};

}  // namespace

UgenTypes describeChaosUgens() {
  constexpr std::string_view kDifference =
      "If its orbit would blow up, it waits at its first value until an input changes.";
  UgenTypes types;
  int variant = 0;
  for (const ChaoticMap& map : kChaoticMaps) {
    const bool isBounded = map.offset != 0 || map.step == stepLatoocarfian ||
                           map.step == stepFeedbackSine || map.step == stepHenon;
    for (const std::string_view name : map.names) {
      if (!name.empty()) {
        types.push_back({name, map.step == stepLogistic ? "ak" : "a",
                         1 + map.parameters + map.dimensions, 1, makeUgen<Chaos>, variant,
                         isBounded ? "" : kDifference});
      }
      ++variant;
    }
  }
  return types;
}

}  // namespace polebank
