#include "analysis/eq/biquad.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "engine/control/checks.h"
#include "engine/dsp/two_pole_design.h"
#include "engine/units/catalog.h"

namespace polebank::analysis {
namespace {

using Shape = Biquad::Shape;
using std::numbers::pi;

/// An analog filter: the coefficients of 1, s and s^2, above and below the line.
struct Prototype {
  std::array<double, 3> above;
  std::array<double, 3> below;
};

/// (b0 + b1 s) / (a0 + a1 s), with its denominator multiplied in above and below.
Prototype onePole(double b0, double b1, double a0, double a1) {
  return {{b0 * a0, b0 * a1 + b1 * a0, b1 * a1}, {a0 * a0, 2 * a0 * a1, a1 * a1}};
}

/// Where the bilinear transform finds `hertz` on the analog axis.
double warped(double hertz, int rate) {
  return std::tan(pi * hertz / rate);
}

/// With s = j at the filter's frequency.
std::pair<Prototype, const char*> prototypeOf(const Biquad& biquad, int rate) {
  const double a = std::pow(10, biquad.gain / 40);
  const double d = 1 / biquad.q;
  const double shelf = std::sqrt(a) * d;
  switch (biquad.shape) {
    case Shape::kPeak: return {{{1, d * a, 1}, {1, d / a, 1}}, "peak"};
    case Shape::kLowShelf: return {{{a * a, a * shelf, a}, {1, shelf, a}}, "low shelf"};
    case Shape::kHighShelf: return {{{a, a * shelf, a * a}, {a, shelf, 1}}, "high shelf"};
    case Shape::kLowPass: return {{{1, 0, 0}, {1, d, 1}}, "low-pass"};
    case Shape::kHighPass: return {{{0, 0, 1}, {1, d, 1}}, "high-pass"};
    case Shape::kBandPass: return {{{0, d, 0}, {1, d, 1}}, "band-pass"};
    case Shape::kNotch: return {{{1, 0, 1}, {1, d, 1}}, "notch"};
    case Shape::kAllPass: return {{{1, -d, 1}, {1, d, 1}}, "all-pass"};
    case Shape::kOnePoleLowPass: return {onePole(1, 0, 1, 1), "one-pole low-pass"};
    case Shape::kOnePoleHighPass: return {onePole(0, 1, 1, 1), "one-pole high-pass"};
    case Shape::kOnePoleAllPass: return {onePole(1, -1, 1, 1), "one-pole all-pass"};
    case Shape::kLinkwitzTransform: break;
  }
  const double pole = warped(biquad.poleHertz, rate) / warped(biquad.hertz, rate);
  return {{{1, d, 1}, {pole * pole, pole / biquad.poleQ, 1}}, "Linkwitz transform"};
}

/// The poles set the svf, and each term above the line is one of its outputs.
SvfMix svfOf(const Prototype& filter, double hertz, int rate, std::string purpose) {
  const auto& [b, a] = filter;
  const double cutoff = std::atan(warped(hertz, rate) * std::sqrt(a[0] / a[2])) * rate / pi;
  const double q = std::sqrt(a[0] * a[2]) / std::abs(a[1]);
  const auto& inputs = findUnitType("svf").inputs;
  const Range qRange = inputs.at(findByName(inputs, "q").value_or(0)).range;
  if (static_cast<float>(q) < qRange.low || q > qRange.high) {
    throw Refusal("its poles have a Q of {:.3g}, and an svf plays {:g} to {:g}", q, qRange.low,
                  qRange.high);
  }
  if (cutoff > kHighestPrewarped * rate) {
    throw Refusal("it is too near half the rate of {}; give a higher --rate", rate);
  }
  return {cutoff, q, b[0] / a[0], b[1] / a[1], b[2] / a[2], std::move(purpose)};
}

void checkFrequency(double hertz, int rate) {
  if (hertz < eq::kLowestHertz)
    throw Refusal("the frequency must be 1 Hz or more, not {:g}", hertz);
  if (hertz > kHighestPrewarped * rate) {
    throw Refusal("{:g} Hz is too high for a rate of {}; give a higher --rate", hertz, rate);
  }
}

}  // namespace

double qOfBandwidth(double octaves, double hertz, int rate) {
  checkFrequency(hertz, rate);
  const double angle = 2 * pi * hertz / rate;
  return 0.5 / std::sinh(std::numbers::ln2 / 2 * octaves * angle / std::sin(angle));
}

double qOfSlope(double slope, double gain) {
  const double a = std::pow(10, gain / 40);
  const double squaredDamping = (a + 1 / a) * (1 / slope - 1) + 2;
  if (squaredDamping <= 0) throw Refusal("the slope is too steep for a shelf of {:g} dB", gain);
  return 1 / std::sqrt(squaredDamping);
}

double slopeOfQ(double q, double gain) {
  const double a = std::pow(10, gain / 40);
  return 1 / ((1 / (q * q) - 2) / (a + 1 / a) + 1);
}

Stage stageOf(const Biquad& biquad, int rate) {
  checkFrequency(biquad.hertz, rate);
  if (biquad.shape == Shape::kLinkwitzTransform) checkFrequency(biquad.poleHertz, rate);
  if (biquad.shape == Shape::kPeak) {
    // An eq node is the same filter and easier to adjust, but measures its width another way.
    const double width = std::atan(std::sin(2 * pi * biquad.hertz / rate) / (2 * biquad.q)) / pi;
    const double q = biquad.hertz / rate / width;
    if (q >= eq::kLowestQ && q <= eq::kHighestQ && width <= kHighestPrewarped &&
        std::abs(biquad.gain) <= eq::kMostGain) {
      return eq::Section{eq::Mode::kPeak, biquad.hertz, biquad.gain, q};
    }
  }
  const auto [prototype, name] = prototypeOf(biquad, rate);
  std::string purpose = fmt::format("{} at {:g} Hz", name, biquad.hertz);
  if (biquad.gain != 0) purpose += fmt::format(", {:+g} dB", biquad.gain);
  return svfOf(prototype, biquad.hertz, rate, purpose);
}

Stage stageOf(const std::array<double, 3>& b, const std::array<double, 3>& a, int rate) {
  // Putting (1 - s) / (1 + s) for 1/z undoes the bilinear transform, at a quarter of the rate.
  const auto analog = [](const std::array<double, 3>& c) {
    return std::array{c[0] + c[1] + c[2], 2 * (c[0] - c[2]), c[0] - c[1] + c[2]};
  };
  const Prototype prototype = b[2] == 0 && a[2] == 0
                                  ? onePole(b[0] + b[1], b[0] - b[1], a[0] + a[1], a[0] - a[1])
                                  : Prototype{analog(b), analog(a)};
  const auto& below = prototype.below;
  if (below[0] * below[1] <= 0 || below[1] * below[2] <= 0) {
    throw Refusal("these coefficients make a filter that is not stable");
  }
  return svfOf(prototype, rate / 4.0, rate, "given by its coefficients");
}

}  // namespace polebank::analysis
