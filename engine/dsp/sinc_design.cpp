#include "engine/dsp/sinc_design.h"

#include <cmath>
#include <numbers>
#include <utility>

#include "engine/dsp/design_cache.h"
#include "engine/dsp/fourier.h"
#include "engine/dsp/polynomial_fit.h"

namespace polebank {
namespace {

constexpr int kOversampling = 32;

/// A function of time, sampled `kOversampling` times a frame.
using FineCurve = std::vector<double>;

FineCurve windowedSinc(const SincSpec& spec) {
  using std::numbers::pi;
  // The first seventh of a Kaiser filter's transition loses under 0.1 dB, so it may be audible.
  const Band band(spec.rate);
  double transition = (band.stop - band.audible) * 7 / 6;
  double corner = band.stop - transition / 2;
  if (spec.corner > 0) {
    corner = spec.corner / spec.rate;
    transition = 2 * std::min(std::max(band.stop - corner, 0.02), corner);
  }

  // Kaiser's formulas for the length, the attenuation and the window's shape.
  const double decibelsPerTap = 2.285 * 2 * pi * transition;
  const double wanted =
      (pick(spec.quality, 72.0, 96.0, 120.0) + spec.marginDb - 8) / decibelsPerTap;
  const int taps = spec.crossings > 0 ? spec.crossings
                                      : std::min(2 * static_cast<int>(std::ceil(wanted / 2)),
                                                 SincDesign::kMaxTaps);
  const double beta = 0.1102 * (std::min(taps * decibelsPerTap + 8, 150.0) - 8.7);

  FineCurve sinc(taps * kOversampling + 1);
  for (int i = 0; i < std::ssize(sinc); ++i) {
    const double x = 2.0 * i / (taps * kOversampling) - 1;
    const double angle = pi * corner * taps * x;
    const double blackman = 0.42 + 0.5 * std::cos(pi * x) + 0.08 * std::cos(2 * pi * x);
    sinc[i] = (x == 0 ? 1 : std::sin(angle) / angle) *
              (spec.window == Window::kKaiser ? kaiser(x, beta) : blackman);
  }
  return sinc;
}

/// The response with the same magnitudes that comes as early as any can. Its cepstrum is that of
/// the magnitudes, with the negative times folded onto the positive.
FineCurve minimumPhase(FineCurve response) {
  constexpr std::size_t kSize = 1U << 16U;
  const std::size_t length = response.size();
  response.resize(kSize);
  Bins bins = toBins(response);
  const double floor = 1e-14 * std::norm(bins[0]);  // the stop band's zeros have no logarithm
  for (auto& bin : bins) bin = std::log(std::norm(bin) + floor) / 2;

  std::vector<double> cepstrum = toSamples(bins);
  for (std::size_t i = 1; i < kSize / 2; ++i) cepstrum[i] += std::exchange(cepstrum[kSize - i], 0);
  bins = toBins(cepstrum);
  for (auto& bin : bins) bin = std::exp(bin);
  response = toSamples(bins);
  response.resize(length);
  return response;
}

FineCurve integralOf(const FineCurve& curve) {
  FineCurve integral(curve.size());
  for (std::size_t i = 1; i < curve.size(); ++i) {
    integral[i] = integral[i - 1] + (curve[i - 1] + curve[i]) / (2 * kOversampling);
  }
  return integral;
}

/// By Lagrange's polynomial through the six nearest points.
double valueAt(const FineCurve& curve, double frames) {
  constexpr int kPoints = 6;
  const double x = frames * kOversampling;
  const int first = std::clamp<int>(static_cast<int>(x) - 2, 0, std::ssize(curve) - kPoints);
  double sum = 0;
  for (int i = first; i < first + kPoints; ++i) {
    double term = curve[i];
    for (int j = first; j < first + kPoints; ++j) term *= j == i ? 1 : (x - j) / (i - j);
    sum += term;
  }
  return sum;
}

SincDesign makeSincDesign(const SincSpec& spec) {
  FineCurve impulse = windowedSinc(spec);
  if (spec.isMinimumPhase) impulse = minimumPhase(std::move(impulse));
  const double area = integralOf(impulse).back();
  for (double& value : impulse) value /= area;
  const FineCurve step = integralOf(impulse);
  const FineCurve ramp = integralOf(step);

  SincDesign design;
  design.taps = static_cast<int>(impulse.size() / kOversampling);
  design.latency = spec.isMinimumPhase ? 0 : design.taps / 2;
  const double delay = design.taps - ramp.back();
  design.lag = static_cast<float>(delay - design.latency);

  const auto residualAt = [&](EdgeKind kind, int tap, double age) {
    const double time = tap + age;
    const double naive = tap >= design.latency ? 1 : 0;
    if (kind == EdgeKind::kStep) return valueAt(step, time) - naive;
    if (kind == EdgeKind::kBend) return valueAt(ramp, time) - naive * (time - delay);
    // What the taps lack of a sum of 1 is shared among them, or an integrator would collect it.
    double sum = 0;
    for (int each = 0; each < design.taps; ++each) sum += valueAt(impulse, each + age);
    return valueAt(impulse, time) / sum;
  };
  for (int tap = 0; tap < design.taps; ++tap) {
    for (const EdgeKind kind : {EdgeKind::kImpulse, EdgeKind::kStep, EdgeKind::kBend}) {
      design.residuals.at(static_cast<std::size_t>(kind))
          .push_back(fitPolynomial<std::tuple_size_v<SincDesign::Polynomial>>(
              [&](double x) { return residualAt(kind, tap, x + 0.5); }, -0.5, 0.5));
    }
    design.bendOnFrame.push_back(static_cast<float>(residualAt(EdgeKind::kBend, tap, 1)));
  }
  return design;
}

}  // namespace

std::shared_ptr<const SincDesign> designSinc(const SincSpec& spec) {
  return shareDesign(spec, makeSincDesign);
}

}  // namespace polebank
