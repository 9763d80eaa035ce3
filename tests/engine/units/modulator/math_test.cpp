#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>

#include "engine/units/catalog.h"
#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Math);

struct Operands {
  double x;
  double b;
  double c;

  [[nodiscard]] double low() const { return std::min(b, c); }
  [[nodiscard]] double high() const { return std::max(b, c); }
  [[nodiscard]] double step() const { return std::abs(b); }
  [[nodiscard]] double share() const { return std::clamp(c, 0.0, 1.0); }
  [[nodiscard]] double size() const { return std::abs(x); }
};

double floorMod(double x, double b) {
  return x - b * std::floor(x / b);
}

double byReflecting(Operands o) {
  while (o.x < o.low() || o.x > o.high()) o.x = 2 * (o.x < o.low() ? o.low() : o.high()) - o.x;
  return o.x;
}

double softClipOf(Operands o) {
  return o.size() <= 0.5 ? o.x : (o.size() - 0.25) / o.x;
}

// NOLINTBEGIN(readability-implicit-bool-conversion): a comparison is 1 or 0
std::map<std::string_view, double (*)(Operands)> formulas() {
  using O = Operands;
  using std::numbers::pi;
  return {
      {"add", [](O o) { return o.x + o.b + o.c; }},
      {"sub", [](O o) { return o.x - o.b; }},
      {"mul", [](O o) { return o.x * o.b + o.c; }},
      {"div", [](O o) { return o.x / o.b; }},
      {"mod", [](O o) { return floorMod(o.x, o.b); }},
      {"pow", [](O o) { return std::copysign(std::pow(o.size(), o.b), o.x); }},
      {"neg", [](O o) { return -o.x; }},
      {"abs", [](O o) { return o.size(); }},
      {"sign", [](O o) { return o.x / o.size(); }},
      {"recip", [](O o) { return 1 / o.x; }},
      {"square", [](O o) { return o.x * o.x; }},
      {"cube", [](O o) { return o.x * o.x * o.x; }},
      {"sqrt", [](O o) { return std::copysign(std::sqrt(o.size()), o.x); }},
      {"min", [](O o) { return std::min(o.x, o.b); }},
      {"max", [](O o) { return std::max(o.x, o.b); }},
      {"absdif", [](O o) { return std::abs(o.x - o.b); }},
      {"hypot", [](O o) { return std::hypot(o.x, o.b); }},
      {"gt", [](O o) -> double { return o.x > o.b; }},
      {"lt", [](O o) -> double { return o.x < o.b; }},
      {"ge", [](O o) -> double { return o.x >= o.b; }},
      {"le", [](O o) -> double { return o.x <= o.b; }},
      {"eq", [](O o) -> double { return o.x == o.b; }},
      {"ne", [](O o) -> double { return o.x != o.b; }},
      {"inrange", [](O o) -> double { return std::clamp(o.x, o.low(), o.high()) == o.x; }},
      {"and", [](O o) -> double { return o.x > 0 && o.b > 0; }},
      {"or", [](O o) -> double { return o.x > 0 || o.b > 0; }},
      {"xor", [](O o) -> double { return (o.x > 0) != (o.b > 0); }},
      {"not", [](O o) -> double { return o.x <= 0; }},
      {"bitand", [](O o) -> double { return static_cast<int>(o.x) & static_cast<int>(o.b); }},
      {"bitor", [](O o) -> double { return static_cast<int>(o.x) | static_cast<int>(o.b); }},
      {"bitxor", [](O o) -> double { return static_cast<int>(o.x) ^ static_cast<int>(o.b); }},
      {"round", [](O o) { return std::floor(o.x / o.step() + 0.5) * o.step(); }},
      {"floor", [](O o) { return std::floor(o.x / o.step()) * o.step(); }},
      {"ceil", [](O o) { return std::ceil(o.x / o.step()) * o.step(); }},
      {"trunc", [](O o) { return std::trunc(o.x / o.step()) * o.step(); }},
      {"frac", [](O o) { return floorMod(o.x, 1); }},
      {"clip", [](O o) { return std::clamp(o.x, o.low(), o.high()); }},
      {"wrap", [](O o) { return o.low() + floorMod(o.x - o.low(), o.high() - o.low()); }},
      {"fold", byReflecting},
      {"thresh", [](O o) { return o.x * (o.x >= o.b); }},
      {"mix", [](O o) { return std::lerp(o.x, o.b, o.share()); }},
      {"xfade",
       [](O o) { return o.x * std::cos(o.share() * pi / 2) + o.b * std::sin(o.share() * pi / 2); }},
      {"scale", [](O o) { return std::lerp(o.b, o.c, o.x); }},
      {"expscale", [](O o) { return o.b * std::pow(std::abs(o.c / o.b), o.x); }},
      {"sin", [](O o) { return std::sin(o.x); }},
      {"cos", [](O o) { return std::cos(o.x); }},
      {"tan", [](O o) { return std::tan(o.x); }},
      {"asin", [](O o) { return std::asin(std::clamp(o.x, -1.0, 1.0)); }},
      {"acos", [](O o) { return std::acos(std::clamp(o.x, -1.0, 1.0)); }},
      {"atan", [](O o) { return std::atan(o.x); }},
      {"atan2", [](O o) { return std::atan2(o.x, o.b); }},
      {"sinh", [](O o) { return std::sinh(o.x); }},
      {"cosh", [](O o) { return std::cosh(o.x); }},
      {"tanh", [](O o) { return std::tanh(o.x); }},
      {"distort", [](O o) { return o.x / (1 + o.size()); }},
      {"softclip", softClipOf},
      {"exp", [](O o) { return std::exp(o.x); }},
      {"log", [](O o) { return std::log(o.size()); }},
      {"log2", [](O o) { return std::log2(o.size()); }},
      {"log10", [](O o) { return std::log10(o.size()); }},
      {"dbamp", [](O o) { return std::pow(10, o.x / 20); }},
      {"ampdb", [](O o) { return 20 * std::log10(o.size()); }},
      {"midicps", [](O o) { return 440 * std::exp2((o.x - 69) / 12); }},
      {"cpsmidi", [](O o) { return 69 + 12 * std::log2(o.size() / 440); }},
      {"midiratio", [](O o) { return std::exp2(o.x / 12); }},
      {"ratiomidi", [](O o) { return 12 * std::log2(o.size()); }}};
}
// NOLINTEND(readability-implicit-bool-conversion)

/// Sets the operands anew at each frame.
std::string linesFor(const std::vector<Operands>& cases) {
  std::string text;
  for (int frame = 0; const Operands& each : cases) {
    text += fmt::format("@{0:.9f} /main/x/in {1}\n@{0:.9f} /main/x/b {2}\n@{0:.9f} /main/x/c {3}\n",
                        static_cast<double>(frame++) / kRate, each.x, each.b, each.c);
  }
  return text;
}

TEST_P(Math, EveryOperatorFollowsItsFormula) {
  const std::vector<Operands> cases{{0.375, 0.75, 0.25},   {-0.625, 2, 3.5}, {5.25, 3, -1.5},
                                    {-7.125, -2.5, -0.75}, {1.5, 1.5, 0.5},  {2.75, -1.25, 4},
                                    {-3, -1.5, 0.875}};
  const std::string lines = linesFor(cases);
  const auto formulaOf = formulas();
  for (const std::string_view op : findUnitType("math").settings.front().choices) {
    const Samples out = probe(fmt::format("math op {}", op), std::ssize(cases), format(), lines);
    for (std::size_t i = 0; i < cases.size(); ++i) {
      const double expected = formulaOf.at(op)(cases[i]);
      EXPECT_NEAR(out[i], expected, 2e-6 * std::max(1.0, std::abs(expected)))
          << op << ", case " << i;
    }
  }
}

TEST_P(Math, HasAnAnswerWhereMathematicsHasNone) {
  for (const auto& [node, expected] : std::map<std::string, float>{{"div in 3", 0},
                                                                   {"recip", 0},
                                                                   {"mod in 3", 0},
                                                                   {"pow", 1},
                                                                   {"pow b -1", 0},
                                                                   {"atan2", 0},
                                                                   {"wrap in 3 b 1 c 1", 1},
                                                                   {"fold in 3 b 1 c 1", 1},
                                                                   {"round in 2.6", 3},
                                                                   {"expscale in 0.5 c 9", 0},
                                                                   {"ampdb", -600}}) {
    EXPECT_FLOAT_EQ(probe("math op " + node, 1, format())[0], expected) << node;
  }
}

TEST_P(Math, StaysFiniteForEveryFiniteInput) {
  // The kernel is run by itself, since the renderer would stop a voice with such signals.
  constexpr float kLargest = std::numeric_limits<float>::max();
  constexpr std::array kExtremes{0.0F, 1.0F, -1e-38F, 1e-20F, -1e9F, 200.0F, kLargest, -kLargest};
  const UnitType& type = findUnitType("math");
  const int lanes = GetParam().lanes;
  AlignedFloats rows(4 * lanes);
  for (std::size_t op = 0; op < type.settings.front().choices.size(); ++op) {
    UnitSetup setup;
    setup.format = format();
    setup.settings = {static_cast<double>(op)};
    const auto kernel = makeKernel(type, setup);
    polebank::Run run;
    run.frames = 1;
    run.out[0] = {.rows = rows.data() + 3 * lanes, .wanted = true};
    for (int triple = 0; triple < 8 * 8 * 8; ++triple) {
      for (int port = 0; port < 3; ++port) {
        std::fill_n(rows.data() + port * lanes, lanes, kExtremes.at(triple >> 3 * port & 7));
        run.in[port] = {rows.data() + port * lanes, 0};
      }
      kernel->process(run);
      ASSERT_TRUE(std::isfinite(*run.out[0].rows))
          << type.settings.front().choices[op] << " " << triple;
    }
  }
}

}  // namespace
}  // namespace polebank::test
