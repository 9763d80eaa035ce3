#include "engine/dsp/bank_design.h"

#include <algorithm>
#include <numbers>

#include "engine/dsp/design_cache.h"
#include "engine/dsp/polynomial_fit.h"
#include "engine/refusal.h"

#include "engine/dsp/polynomial.h"

namespace polebank {
namespace {

/// Fills in the state that holds a section's ringing as it was `framesAgo`.
void designState(BankDesign& design, std::size_t state, OnePole section, int framesAgo,
                 double decay) {
  const Complex pole = section.pole;
  const Complex gain = -section.gain * std::exp(-pole * static_cast<double>(framesAgo));
  const std::array<Complex, 3> weights{gain * pole, gain, gain / pole};  // by EdgeKind
  design.decay.at(state) = static_cast<float>(decay);
  design.bendOnFrame.at(state) = static_cast<float>(weights.back().real());
  for (std::size_t kind = 0; kind < weights.size(); ++kind) {
    const auto kick = [&](double x) {
      return (weights.at(kind) * std::exp(pole * (x + 0.5))).real();
    };
    design.kicks.at(kind).at(state) =
        fitPolynomial<std::tuple_size_v<BankDesign::Polynomial>>(kick, -0.5, 0.5);
  }
}

/// The zeros lie on the axis, beyond the pass band, so within it only the poles turn the phase.
BankDesign::Polynomial fitPhaseDelay(const std::vector<OnePole>& sections, double passEdge) {
  const auto delayAt = [&](double part) {
    const double radians = part * passEdge;
    double turn = 0;
    for (const OnePole& section : sections)
      turn += std::arg(1.0 - Complex(0, radians) / section.pole);
    return turn / radians;
  };
  return fitPolynomial<std::tuple_size_v<BankDesign::Polynomial>>(delayAt, 0, 1);
}

BankDesign makeBankDesign(const BankSpec& spec) {
  const EllipticSpec filter = bankFilter(spec);
  const std::vector<OnePole> sections = designElliptic(filter);
  BankDesign design;
  design.pairs = static_cast<int>(sections.size() / 2);
  if (design.pairs > BankDesign::kMaxPairs) {
    throw Refusal("this bandwidth and quality need a bank of order {}, and the highest is {}",
                  sections.size(), BankDesign::kMaxStates);
  }
  design.phaseDelay = fitPhaseDelay(sections, filter.passEdge);
  design.perPassBand = static_cast<float>(2 * std::numbers::pi / filter.passEdge);
  Complex lag = 0;
  for (const OnePole& section : sections) lag -= section.gain / section.pole;
  design.lag = static_cast<float>(lag.real());

  designState(design, 0, sections[0], 0, std::exp(sections[0].pole.real()));
  for (std::size_t i = 1; i < sections.size(); i += 2) {
    // A conjugate pair adds up to twice the real part of one of them.
    const OnePole doubled{sections[i].pole, 2.0 * sections[i].gain};
    const Complex turn = std::exp(doubled.pole);
    designState(design, i, doubled, 0, 2 * turn.real());
    designState(design, i + 1, doubled, 1, -std::norm(turn));
  }
  return design;
}

}  // namespace

EllipticSpec bankFilter(const BankSpec& spec) {
  constexpr double kRadians = 2 * std::numbers::pi;
  const Band band(spec.rate);
  EllipticSpec filter{
      .passEdge = kRadians * (spec.bandwidth > 0 ? spec.bandwidth / spec.rate : band.audible),
      .stopEdge = kRadians * band.stop,
      .rippleDb = 0.1,
      // Deep enough for the narrowest pulse, whose partials do not fall off at all.
      .attenuationDb = pick(spec.quality, 74.0, 108.0, 132.0)};
  filter.order =
      spec.order > 0 ? spec.order : std::max(leastOrder(filter), 2 * BankDesign::kMinPairs + 1);
  return filter;
}

std::shared_ptr<const BankDesign> designBank(const BankSpec& spec) {
  return shareDesign(spec, makeBankDesign);
}

}  // namespace polebank
