#include "engine/dsp/bank_design.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "engine/dsp/polynomial_fit.h"

namespace polebank {
namespace {

using Complex = std::complex<double>;

/// Fills in one state. `part` takes the real or the imaginary part.
template <class Part>
void designState(BankDesign& design, std::size_t state, OnePole section, Part part) {
  const auto [pole, gain] = section;
  const std::array<Complex, 3> weights{-gain * pole, -gain, -gain / pole};  // by EdgeKind
  design.decay.at(state) = static_cast<float>(part(std::exp(pole)));
  design.bendOnFrame.at(state) = static_cast<float>(part(weights.back()));
  for (std::size_t kind = 0; kind < weights.size(); ++kind) {
    const auto kick = [&](double x) {
      return part(weights.at(kind) * std::exp(section.pole * (x + 0.5)));
    };
    design.kicks.at(kind).at(state) =
        fitPolynomial<std::tuple_size_v<BankDesign::Polynomial>>(kick, -0.5, 0.5);
  }
}

BankDesign designFor(const std::vector<OnePole>& sections) {
  BankDesign design;
  design.pairs = static_cast<int>(sections.size() / 2);
  if (design.pairs < BankDesign::kMinPairs || design.pairs > BankDesign::kMaxPairs) {
    throw std::logic_error("no oscillator bank is compiled for this order");
  }
  Complex lag = 0;
  for (const OnePole& section : sections) lag -= section.gain / section.pole;
  design.lag = static_cast<float>(lag.real());

  const auto real = [](Complex z) { return z.real(); };
  const auto imaginary = [](Complex z) { return z.imag(); };
  designState(design, 0, sections[0], real);
  for (std::size_t i = 1; i < sections.size(); i += 2) {
    // A conjugate pair adds up to twice the real part of one of them.
    const OnePole doubled{sections[i].pole, 2.0 * sections[i].gain};
    designState(design, i, doubled, real);
    designState(design, i + 1, doubled, imaginary);
  }
  return design;
}

}  // namespace

EllipticSpec bankFilter(int rate, Quality quality) {
  // Deep enough for the narrowest pulse, whose partials do not fall off at all.
  constexpr std::array kAttenuationDb{74.0, 108.0, 132.0};
  // Below 44.1 kHz the audible band shrinks with the rate.
  const double audible = 20'000 * std::min(1.0, rate / 44'100.0);
  // What lies above this folds back into the audible band. High rates can afford to stop sooner,
  // which spares the units that follow from ultrasonic aliases too.
  const double stopHertz = std::min(rate - audible, 48'000.0);
  const double radians = 2 * std::numbers::pi / rate;
  return {.passEdge = audible * radians,
          .stopEdge = stopHertz * radians,
          .rippleDb = 0.1,
          .attenuationDb = kAttenuationDb.at(static_cast<std::size_t>(quality))};
}

std::shared_ptr<const BankDesign> designBank(int rate, Quality quality) {
  static std::mutex mutex;
  static std::map<std::pair<int, Quality>, std::shared_ptr<const BankDesign>> designs;
  const std::scoped_lock lock(mutex);
  auto& design = designs[{rate, quality}];
  if (!design) {
    design = std::make_shared<BankDesign>(designFor(designElliptic(bankFilter(rate, quality))));
  }
  return design;
}

}  // namespace polebank
