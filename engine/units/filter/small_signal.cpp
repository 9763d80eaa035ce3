#include "engine/units/filter/small_signal.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "engine/dsp/filter_equations.h"

namespace polebank {
namespace {

/// A filter's inputs and settings by name, held within the bounds that its kernel holds them in.
class FilterKnobs {
 public:
  explicit FilterKnobs(const FilterState& filter) : filter_(filter) {}

  [[nodiscard]] int rate() const { return filter_.rate; }
  [[nodiscard]] std::string_view output() const {
    return filter_.type->outputs.at(filter_.output).name;
  }

  [[nodiscard]] std::size_t portOf(std::string_view name) const {
    return placeOf(filter_.type->inputs, name);
  }

  [[nodiscard]] double raw(std::size_t port) const {
    return std::isnan(filter_.inputs[port]) ? 0 : filter_.inputs[port];
  }

  [[nodiscard]] double input(std::string_view name) const {
    const Range range = filter_.type->inputs.at(portOf(name)).range;
    return std::clamp<double>(raw(portOf(name)), range.low, range.high);
  }

  /// In cycles a frame, with the pitch. At 0 a filter has no equation, so it stops just short.
  [[nodiscard]] double frequency(std::string_view name, double highest) const {
    constexpr double kLowest = 1e-7;
    const double ratio = std::exp2(std::clamp(input("pitch") / 12, -100.0, 100.0));
    return std::clamp(input(name) * ratio / rate(), kLowest, highest);
  }

  template <class Enum = int>
  [[nodiscard]] Enum setting(std::string_view name) const {
    return static_cast<Enum>(
        static_cast<int>(filter_.settings[placeOf(filter_.type->settings, name)]));
  }

 private:
  template <class Spec>
  static std::size_t placeOf(const std::vector<Spec>& specs, std::string_view name) {
    return static_cast<std::size_t>(std::ranges::find(specs, name, &Spec::name) - specs.begin());
  }

  const FilterState& filter_;
};

/// A small signal meets only the gain before the saturator, and the feedback that makes it sing.
TransferFunction ladderWith(const FilterKnobs& knobs) {
  const auto model = knobs.setting<ladder::Model>("model");
  const double frequency = knobs.frequency("cutoff", ladder::kHighestCutoff);
  const double q = knobs.input("q");
  const double drive = knobs.input("drive");
  if (drive == 0) return ladderAt(model, frequency, q, knobs.output());

  const double gainSquared = 1 + drive * drive;
  const double pastThreshold = std::max(1 - ladder::kDrivenSingingQ / q, 0.0);
  const double mostExcess = knobs.setting("control") == 0 ? ladder::kMostExcess : 0;
  const double excess = mostExcess * drive * drive / gainSquared * pastThreshold;
  TransferFunction driven =
      ladderAt(model, frequency / ladder::kOversampling, q, knobs.output(), 1 + excess);
  driven.numerator.push_back({std::sqrt(gainSquared)});
  driven.oversampling = ladder::kOversampling;
  return driven;
}

TransferFunction svfWith(const FilterKnobs& knobs) {
  const auto model = knobs.setting<svf::Model>("model");
  const bool isTpt = model == svf::Model::kTpt;
  return svfAt(model, knobs.frequency("cutoff", isTpt ? kHighestPrewarped : kHighestChordTuned),
               isTpt ? knobs.input("q") : std::max(knobs.input("q"), 0.5), knobs.output());
}

TransferFunction polygonWith(const FilterKnobs& knobs) {
  return polygonAt(kFewestPolygonStages + knobs.setting("stages"),
                   knobs.frequency("cutoff", ladder::kHighestCutoff), knobs.input("q"));
}

TransferFunction wiseWith(const FilterKnobs& knobs) {
  return wiseAt(knobs.frequency("cutoff", kHighestChordTuned), knobs.input("q"), knobs.output());
}

/// Its `ratio` multiplies the sine of half the angle.
TransferFunction resonatorWith(const FilterKnobs& knobs) {
  constexpr double kPi = std::numbers::pi;
  const double sine = std::sin(kPi * knobs.frequency("freq", kHighestPrewarped));
  const double bent = std::min(sine * knobs.input("ratio"), std::sin(kPi * kHighestPrewarped));
  return resonatorAt(
      std::asin(bent) / kPi,
      std::min<double>(knobs.input("bandwidth") / knobs.rate(), resonator::kWidestBand));
}

TransferFunction allpassWith(const FilterKnobs& knobs) {
  const TransferFunction stage =
      allpassAt(std::max(knobs.frequency("cutoff", kHighestPrewarped), 1.0 / knobs.rate()));
  TransferFunction whole;
  for (int left = knobs.setting("stages"); left > 0; --left) whole.append(stage);
  return whole;
}

TransferFunction eqWith(const FilterKnobs& knobs) {
  const auto mode = knobs.setting<eq::Mode>("mode");
  const int rate = knobs.rate();
  if (mode != eq::Mode::kGraphic) {
    const double hertz =
        std::max<double>(knobs.frequency("freq", kHighestPrewarped) * rate, eq::kLowestHertz);
    return eqAt({mode, hertz, knobs.input("gain"), knobs.input("q")}, rate);
  }
  TransferFunction whole{.numerator = {Polynomial{std::pow(10, knobs.input("gain") / 20)}}};
  for (int band = 0; band < eq::bandsAt(rate); ++band) {
    const double gain = std::clamp<double>(knobs.raw(knobs.portOf("hz31") + band),
                                           -eq::kMostBandGain, eq::kMostBandGain);
    whole.append(eqAt({eq::Mode::kPeak, eq::kBandHertz.at(band), gain, eq::kBandQ}, rate));
  }
  return whole;
}

TransferFunction dcBlockWith(const FilterKnobs& knobs) {
  return dcBlockAt(knobs.input("cutoff") / knobs.rate());
}

const auto& equationsByUnit() {
  static const std::map<std::string_view, TransferFunction (*)(const FilterKnobs&)> kEquations{
      {"ladder", ladderWith},       {"svf", svfWith},         {"polygon", polygonWith},
      {"wise", wiseWith},           {"allpass", allpassWith}, {"eq", eqWith},
      {"resonator", resonatorWith}, {"dcblock", dcBlockWith}};
  return kEquations;
}

}  // namespace

bool isLinearFilter(const UnitType& type) {
  return equationsByUnit().contains(type.name);
}

TransferFunction transferFunctionOf(const FilterState& filter) {
  return equationsByUnit().at(filter.type->name)(FilterKnobs(filter));
}

}  // namespace polebank
