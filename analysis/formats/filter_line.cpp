#include "analysis/formats/filter_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "analysis/eq/biquad.h"
#include "analysis/formats/table_fields.h"
#include "analysis/formats/text_lines.h"
#include "engine/control/checks.h"

namespace polebank::analysis {
namespace {

using Shape = Biquad::Shape;
using Parameters = std::map<std::string_view, std::string>;

constexpr double kButterworthQ = std::numbers::sqrt2 / 2;
constexpr std::string_view kNumberLetters = "0123456789.,+-e'";

struct FilterType {
  std::string_view names;  ///< between blanks
  Shape shape;
  double usualQ = 0;  ///< where the line gives none; 0 if it must
};

constexpr std::array<FilterType, 12> kFilterTypes{{
    {" pk peq modal peak peaking bell ", Shape::kPeak},
    {" ls lsc lsq lowshelf ", Shape::kLowShelf},
    {" hs hsc hsq highshelf ", Shape::kHighShelf},
    {" lp lpq lowpass ", Shape::kLowPass, kButterworthQ},
    {" hp hpq highpass ", Shape::kHighPass, kButterworthQ},
    {" bp bpq bandpass ", Shape::kBandPass, kButterworthQ},
    {" no notch notchq ", Shape::kNotch, 30},
    {" ap ap2 allpass ", Shape::kAllPass},
    {" lp1 ", Shape::kOnePoleLowPass, 1},
    {" hp1 ", Shape::kOnePoleHighPass, 1},
    {" ap1 ", Shape::kOnePoleAllPass, 1},
    {" l-t ", Shape::kLinkwitzTransform},
}};

const FilterType& findFilterType(const std::string& name) {
  for (const FilterType& type : kFilterTypes) {
    if (mentions(type.names, {" " + name + " "})) return type;
  }
  throw Refusal(
      "the filter type {} is not one of PK, Modal, LS, HS, LSC, HSC, LP, HP, LPQ, HPQ, LP1, HP1, "
      "BP, NO, AP, AP1, L-T and IIR",
      quote(name));
}

/// `text` has no blanks left, since programs put them anywhere: REW has written "100H z".
Parameters parametersOf(std::string_view text) {
  const auto take = [&](std::initializer_list<std::string_view> words) {
    for (const std::string_view word : words) {
      if (!text.starts_with(word)) continue;
      text.remove_prefix(word.size());
      return word;
    }
    return std::string_view();
  };
  Parameters parameters;
  while (!text.empty()) {
    const std::string_view key =
        take({"fc", "gain", "qp", "q", "bwoct", "bw/60", "fp", "t60target"});
    if (key.empty()) throw Refusal("expected Fc, Gain, Q or BW Oct at {}", quote(text));
    std::string value(text.substr(0, text.find_first_not_of(kNumberLetters)));
    text.remove_prefix(value.size());
    if (value.empty()) throw Refusal("{} has no number after it", quote(key));
    if (value.ends_with(',')) value.pop_back();
    if (take({"khz", "hz", "db", "ms", "k"}).starts_with('k')) value += 'k';
    take({",", ";"});
    if (!parameters.try_emplace(key, value).second) throw Refusal("{} is given twice", quote(key));
  }
  return parameters;
}

/// REW groups thousands as its user's country does, so "8.000" is 8 kHz more often than not.
double frequencyIn(const std::string& text, const FilterSyntax& syntax,
                   std::vector<std::string>& warnings) {
  constexpr double kLowestLikely = 10;
  constexpr double kHighestLikely = 25'000;
  const Numeral numeral = Numeral::in(text).value_or(Numeral{});
  const std::optional<double> byPoint = numeral.value('.');
  const std::optional<double> byComma = numeral.value(',');
  if (!byPoint && !byComma) throw Refusal("the frequency {} is not a number", quote(text));
  if (!byPoint || !byComma) return byPoint.value_or(byComma.value_or(0));

  const double small = std::min(*byPoint, *byComma);
  const double large = std::max(*byPoint, *byComma);
  const double byFile = syntax.decimalMark == ',' ? *byComma : *byPoint;
  if (small == large || syntax.isMarkGiven) return byFile;
  if (large >= kHighestLikely) return small;
  if (syntax.decimalMark != 0 && byFile == large) return large;
  if (small >= kLowestLikely) {
    throw Refusal("{} may or may not be in thousands; give --decimal point or --decimal comma",
                  quote(text));
  }
  warnings.push_back(fmt::format("{} is taken for {:g} Hz; if it is {:g} Hz, give --decimal",
                                 quote(text), large, small));
  return large;
}

const std::string& required(const Parameters& parameters, std::string_view key, const char* name) {
  const auto found = parameters.find(key);
  if (found == parameters.end()) throw Refusal("the filter has no {}", name);
  return found->second;
}

double positiveIn(std::string_view text, std::string_view what) {
  const double value = smallNumberIn(text, what);
  if (value <= 0) throw Refusal("{} must be above 0, not {:g}", what, value);
  return value;
}

double qOf(const Parameters& parameters, const FilterType& type, double hertz, int rate) {
  if (const auto octaves = parameters.find("bwoct"); octaves != parameters.end()) {
    return qOfBandwidth(checkWithin("BW", positiveIn(octaves->second, "BW"), 0, 20), hertz, rate);
  }
  if (const auto sixtieths = parameters.find("bw/60"); sixtieths != parameters.end()) {
    return 60 / (positiveIn(sixtieths->second, "BW") * std::numbers::sqrt2);  // as REW's manual
  }
  if (type.usualQ > 0 && !parameters.contains("q")) return type.usualQ;
  return positiveIn(required(parameters, "q", "Q"), "Q");
}

/// Takes the slope off the end of a type such as "ls6db" or "hsc10.8db". 12 dB is a slope of 1.
std::optional<double> takeSlope(std::string& type) {
  const std::size_t at = type.find_first_of("0123456789");
  const bool isShelf = type.starts_with("ls") || type.starts_with("hs");
  if (!isShelf || at == std::string::npos || !type.ends_with("db")) return std::nullopt;
  const double decibels = positiveIn(type.substr(at), "the slope");
  type.erase(at);
  return decibels / 12;
}

void shapeShelf(Biquad& shelf, const Parameters& parameters, std::optional<double> slope,
                bool mayHaveCorner, const FilterSyntax& syntax) {
  constexpr double kUsualSlope = 0.9;
  const bool hasQ = !slope && parameters.contains("q");
  shelf.q = hasQ ? positiveIn(parameters.at("q"), "Q")
                 : qOfSlope(slope.value_or(kUsualSlope), shelf.gain);
  if (!mayHaveCorner || !(slope || (hasQ && syntax.shelvesHaveCorners))) return;
  // The corner is where a straight line through the middle would reach the shelf.
  const double decades = std::abs(shelf.gain) / 80 / slopeOfQ(shelf.q, shelf.gain);
  shelf.hertz *= std::pow(10, shelf.shape == Shape::kLowShelf ? decades : -decades);
}

/// "IIR Order 2 Coefficients b0 b1 b2 a0 a1 a2"
Stage readCoefficients(const std::string& text, int rate) {
  const std::vector<std::string> words = fieldsOf(text, ' ');
  const bool hasOrder = words.size() > 4 && words[1] == "order" && words[3] == "coefficients";
  if (!hasOrder || (words[2] != "1" && words[2] != "2")) {
    throw Refusal("an IIR filter must begin 'IIR Order 1 Coefficients', or have order 2");
  }
  const std::size_t count = words[2] == "1" ? 2 : 3;
  if (words.size() != 4 + 2 * count) throw Refusal("it needs {} coefficients", 2 * count);
  std::array<double, 3> above{};
  std::array<double, 3> below{};
  for (std::size_t i = 0; i < count; ++i) {
    above.at(i) = smallNumberIn(words[4 + i], "the coefficient");
    below.at(i) = smallNumberIn(words[4 + count + i], "the coefficient");
  }
  return stageOf(above, below, rate);
}

}  // namespace

double smallNumberIn(std::string_view text, std::string_view what) {
  const std::optional<double> value =
      Numeral::in(text).value_or(Numeral{}).value(mentions(text, {","}) ? ',' : '.');
  if (!value) throw Refusal("{} {} is not a number", what, quote(text));
  return checkValue(what, *value);
}

std::optional<Stage> readFilter(std::string_view text, const FilterSyntax& syntax,
                                std::vector<std::string>& warnings) {
  std::string packed = lowerCase(trimmed(text));
  if (packed.starts_with("iir")) return readCoefficients(packed, syntax.rate);
  std::erase_if(packed, [](char c) { return c == ' ' || c == '\t' || c == '_'; });
  if (packed.starts_with("none")) return std::nullopt;
  const std::size_t end = packed.find("fc");
  if (end == std::string::npos) throw Refusal("the filter has no Fc");

  std::string name = packed.substr(0, end);
  const std::optional<double> slope = takeSlope(name);
  const FilterType& type = findFilterType(name);
  const Parameters parameters = parametersOf(std::string_view(packed).substr(end));
  Biquad biquad{type.shape, frequencyIn(parameters.at("fc"), syntax, warnings)};
  const bool isShelf = type.shape == Shape::kLowShelf || type.shape == Shape::kHighShelf;
  if (isShelf || type.shape == Shape::kPeak) {
    const double gain = smallNumberIn(required(parameters, "gain", "Gain"), "the gain");
    biquad.gain = checkWithin("the gain", gain, -120, 120);
    if (biquad.gain == 0 && biquad.hertz == 0) return std::nullopt;  // an unused slot
  }
  if (isShelf) {
    shapeShelf(biquad, parameters, slope, name == "ls" || name == "hs", syntax);
  } else {
    biquad.q = qOf(parameters, type, biquad.hertz, syntax.rate);
  }
  if (type.shape == Shape::kLinkwitzTransform) {
    biquad.poleHertz = frequencyIn(required(parameters, "fp", "Fp"), syntax, warnings);
    biquad.poleQ = positiveIn(required(parameters, "qp", "Qp"), "Qp");
  }
  return stageOf(biquad, syntax.rate);
}

}  // namespace polebank::analysis
