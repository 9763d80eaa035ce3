// Lists are played through the engine, against the cookbook's own difference equations.
#include "analysis/formats/filter_list.h"

#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <random>

#include "engine/refusal.h"
#include "tests/engine/units/filter_probes.h"
#include "tests/support/process.h"

namespace polebank::analysis {
namespace {

using test::kPi;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Response = std::function<test::Complex(double hertz)>;

Response ratioOf(std::array<double, 3> b, std::array<double, 3> a, int rate = test::kRate) {
  return [=](double hertz) {
    const test::Complex delay = std::polar(1.0, -2 * kPi * hertz / rate);
    return (b[0] + delay * (b[1] + delay * b[2])) / (a[0] + delay * (a[1] + delay * a[2]));
  };
}

Response cookbook(const std::string& type, double hertz, double gain, double q,
                  int rate = test::kRate) {
  const double a = std::pow(10, gain / 40);
  const double c = std::cos(2 * kPi * hertz / rate);
  const double alpha = std::sin(2 * kPi * hertz / rate) / (2 * q);
  if (type == "PK") {
    return ratioOf({1 + alpha * a, -2 * c, 1 - alpha * a}, {1 + alpha / a, -2 * c, 1 - alpha / a},
                   rate);
  }
  if (type == "LSC" || type == "HSC") {
    const double side = type == "LSC" ? 1 : -1;
    const double k = 2 * std::sqrt(a) * alpha;
    const double top = a + 1 - side * (a - 1) * c;
    const double bottom = a + 1 + side * (a - 1) * c;
    return ratioOf({a * (top + k), 2 * a * (side * (a - 1) - (a + 1) * c), a * (top - k)},
                   {bottom + k, -2 * (side * (a - 1) + (a + 1) * c), bottom - k}, rate);
  }
  const std::map<std::string, std::array<double, 3>> numerators{
      {"LPQ", {(1 - c) / 2, 1 - c, (1 - c) / 2}},
      {"HPQ", {(1 + c) / 2, -1 - c, (1 + c) / 2}},
      {"BP", {alpha, 0, -alpha}},
      {"NO", {1, -2 * c, 1}},
      {"AP", {1 - alpha, -2 * c, 1 + alpha}}};
  return ratioOf(numerators.at(type), {1 + alpha, -2 * c, 1 - alpha}, rate);
}

double shelfQ(double slope, double gain) {
  const double a = std::pow(10, gain / 40);
  return 1 / std::sqrt((a + 1 / a) * (1 / slope - 1) + 2);
}

FilterList listOf(const std::string& text, const ListOptions& options = {test::kRate}) {
  const Lines lines = linesOf(text);
  EXPECT_TRUE(isFilterList(lines)) << text;
  return readFilterList(lines, options);
}

/// In level and phase, to a thousandth: 0.009 dB, or -60 dB where the filter cuts.
void expectPlays(const FilterList& list, const Response& left, const Response& right,
                 int rate = test::kRate) {
  constexpr double kImpulse = 1.0 / 64;
  const std::string patch = patchOf({list.channels[0].chain, list.channels[1].chain}, "x", rate);
  const auto strike = fmt::format("/main/x_{{left,right}}/in {}\n@{} /main/x_{{left,right}}/in 0",
                                  kImpulse, 1.0 / rate);
  const test::Take take = test::render(patch + strike, 8'192, {.rate = rate});
  for (const Point point : flatCurve(40, 20'000, 1.3)) {
    for (const auto& [sound, wanted] :
         {std::pair{&take.left(), left(point.x)}, {&take.right(), right(point.x)}}) {
      const test::Complex played = test::responseAt(*sound, point.x, rate) / kImpulse;
      ASSERT_LT(std::abs(played - wanted), 1e-3 * std::max(1.0, std::abs(wanted)))
          << point.x << " Hz\n"
          << patch;
    }
  }
}

void expectPlays(const std::string& text, const Response& both) {
  SCOPED_TRACE(text);
  const FilterList list = listOf(text);
  EXPECT_FALSE(list.isStereo);
  expectPlays(list, both, both);
}

TEST(FilterLists, PlayEachCookbookFilterAtEachRate) {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<>()(random));
  };
  for (const int rate : {44'100, 48'000, 96'000}) {
    for (const char* type : {"PK", "PK", "LSC", "HSC", "LPQ", "HPQ", "BP", "NO", "AP"}) {
      const double hertz = std::round(between(400, 19'000));
      const double gain = std::round(between(10, 40)) - 25;
      const double q = between(0.3, 4);
      const auto text =
          fmt::format("Filter 1: ON {} Fc {} Hz Gain {} dB Q {}", type, hertz, gain, q);
      const Response wanted = cookbook(type, hertz, gain, q, rate);
      expectPlays(listOf(text, {rate}), wanted, wanted, rate);
    }
  }
}

TEST(FilterLists, PlayPeaksThatAnEqNodeCannot) {
  expectPlays("Filter: ON PK Fc 8000 Hz Gain 6 dB Q 150", cookbook("PK", 8000, 6, 150));
  expectPlays("Filter: ON PK Fc 900 Hz Gain -60 dB Q 20", cookbook("PK", 900, -60, 20));
}

TEST(FilterLists, GiveEachTypeTheWidthThatItsProgramDoes) {
  const double octaves = 2 * std::sinh(std::numbers::ln2 / 2 * 1.5 * (kPi / 4) / std::sin(kPi / 4));
  const double g = std::tan(kPi * 500 / test::kRate);
  const double q = shelfQ(0.5, 8);
  for (const auto& [line, wanted] : std::vector<std::pair<std::string, Response>>{
           {"LP Fc 900 Hz", cookbook("LPQ", 900, 0, std::sqrt(0.5))},
           {"HP Q Fc 90 Hz Q 0.5", cookbook("HPQ", 90, 0, 0.5)},
           {"Notch Fc 5 kHz", cookbook("NO", 5000, 0, 30)},
           {"All pass Fc 900 Hz Q 2", cookbook("AP", 900, 0, 2)},
           {"PEQ Fc 6000 Hz Gain 4 dB BW Oct 1.5", cookbook("PK", 6000, 4, 1 / octaves)},
           {"PK Fc 500 Hz Gain 4 dB BW/60 30", cookbook("PK", 500, 4, std::numbers::sqrt2)},
           {"Modal Fc 300H z Gain -3,0 dB Q 5,5 T60 target 100 ms", cookbook("PK", 300, -3, 5.5)},
           {"LS Fc 300 Hz Gain 8 dB", cookbook("LSC", 300, 8, shelfQ(0.9, 8))},
           {"HSC 6 dB Fc 3000 Hz Gain 8 dB", cookbook("HSC", 3000, 8, q)},
           {"LS 6dB Fc 300 Hz Gain 8 dB", cookbook("LSC", 300 * std::pow(10, 0.2), 8, q)},
           {"HS 12dB Fc 3000 Hz Gain -8 dB",
            cookbook("HSC", 3000 / std::pow(10, 0.1), -8, std::sqrt(0.5))},
           {"LS Q Fc 300 Hz Gain 8 dB Q 0.7", cookbook("LSC", 300, 8, 0.7)},
           {"LS Fc 300 Hz Gain 8 dB Q 0.7", cookbook("LSC", 300, 8, 0.7)},
           {"LP1 Fc 500 Hz", ratioOf({g, g, 0}, {g + 1, g - 1, 0})},
           {"HP1 Fc 500 Hz", ratioOf({1, -1, 0}, {g + 1, g - 1, 0})},
           {"AP1 Fc 500 Hz", ratioOf({g - 1, g + 1, 0}, {g + 1, g - 1, 0})},
           {"IIR Order 1 Coefficients 0.01 0 1 -0.99", ratioOf({0.01, 0, 0}, {1, -0.99, 0})},
           {"IIR Order 2 Coefficients 1 -0.5 0.25 2 -3 1.5",
            ratioOf({1, -0.5, 0.25}, {2, -3, 1.5})},
           {"L-T Fc 200 Hz Q 1.2 Fp 100 Qp 0.5", [](double hertz) {
              return cookbook("HPQ", 100, 0, 0.5)(hertz) / cookbook("HPQ", 200, 0, 1.2)(hertz);
            }}}) {
    expectPlays("Filter 1: ON " + line, wanted);
  }
  expectPlays(fmt::format("Filter: ON LS Fc 300 Hz Gain 8 dB Q {}", q),
              cookbook("LSC", 300 * std::pow(10, 0.2), 8, q));
}

TEST(FilterLists, AreReadAsEachProgramWritesThem) {
  const Response shelf = cookbook("HSC", 8000, 2.5, 0.7);
  const Response peak = cookbook("PK", 1250, -3.5, 1.5);
  const auto both = [&](double gain) {
    return [&, gain](double f) { return std::pow(10, gain / 20) * peak(f) * shelf(f); };
  };
  expectPlays(
      "Preamp: -2.5 dB\nFilter 1: ON PK Fc 1250 Hz Gain -3.5 dB Q 1.50\n"
      "# Filter 2: ON LP Fc 50 Hz\nFilter 3: ON HSC Fc 8000 Hz Gain 2.5 dB Q 0.70\n",
      both(-2.5));
  expectPlays(
      "Filter Settings file\r\n\r\nRoom EQ V5,31\r\nNotes:the Fc is a guess\r\n"
      "Equaliser: Generic\r\nCopy of left\r\n"
      "Filter  1: ON  PK    Fc  1.250 Hz  Gain  -3,5 dB  Q  1,500\r\n"
      "Filter  2: OFF PK    Fc   50,0 Hz  Gain  -9,0 dB  Q  1,000\r\n"
      "Filter  3: ON  HS Q  Fc  8\u00a0000 Hz  Gain  2,5 dB Q 0,7\r\nFilter  4: ON  None\r\n",
      both(0));
  expectPlays(
      "Generic\nNumber\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\tBandwidth(Hz)\n"
      "1\tTrue\tAuto\tPK\t1250\t-3.5\t1.5\t833\n2\tFalse\tAuto\tPK\t50\t-9\t1\t50\n"
      "3\tTrue\tManual\tHS_Q\t8000\t2.5\t0.7\n4\tTrue\tAuto\tNone\n",
      both(0));
  expectPlays(
      "# Phones\nApply preamp of -2.0 dB or **-2.5dB**.\n\n"
      "| # | Type | Fc (Hz) | Q | Gain (dB) |\n|---|---|---|---|---|\n"
      "| 1 | Peaking | 1250 | 1.5 | -3.5 |\n| 2 | HighShelf | 8000 | 0.7 | 2.5 |\n\n"
      "| # | Type | Fc (Hz) | Q | Gain (dB) |\n| 1 | Peaking | 31 | 1.41 | 7 |\n",
      both(-2.5));
  expectPlays("Frequency,Gain,Q\n1250,-3.5,1.5\n0,0,0\n", peak);
}

TEST(FilterLists, FollowChannelsIncludesAndDelays) {
  const test::Folder folder;
  std::filesystem::create_directory(folder / "parts");
  folder.write("parts/a b.txt", "Filter: ON LP Fc 900 Hz\nChannel: all\nPreamp: -1 dB\n");
  const FilterList list = listOf(
      "Device: all\nPreamp: -2 dB\nChannel: L\nInclude: parts\\a b.txt\nPreamp: -3 dB\n"
      "Channel: 2 SUB\nDelay: 0.5 ms\nDelay: 3 samples\nGraphicEQ: 25 0; 40 0\n",
      {test::kRate, "", folder / ""});
  EXPECT_TRUE(list.isStereo);
  EXPECT_THAT(list.warnings, ElementsAre(HasSubstr("channel 'sub' is left out")));
  expectPlays(
      list,
      [](double f) { return std::pow(10, -0.3) * cookbook("LPQ", 900, 0, std::sqrt(0.5))(f); },
      [](double f) { return std::pow(10, -0.15) * std::pow(test::zAt(f), -27); });

  folder.write("loop.txt", "Include: loop.txt\nInclude: loop.txt");
  EXPECT_THAT([&] { listOf("Include: loop.txt", {test::kRate, "", folder / ""}); },
              ThrowsMessage<Refusal>(HasSubstr("does one include itself")));
}

TEST(FilterLists, AskWhatAFrequencyInDoubtMeans) {
  const auto hertzOf = [](const std::string& fc, const std::string& decimal = "") {
    const auto text = "Filter: ON PK Fc " + fc + " Hz Gain 1.0 dB Q 1";
    const FilterList list = listOf(text, {test::kRate, decimal});
    return std::get<eq::Section>(list.channels[0].chain.stages.at(0)).hertz;
  };
  EXPECT_EQ(hertzOf("12,500"), 12'500);
  EXPECT_EQ(hertzOf("105.500"), 105.5);
  EXPECT_EQ(hertzOf("1.500"), 1'500);
  EXPECT_EQ(hertzOf("20.000", "point"), 20);
  EXPECT_THAT([&] { hertzOf("20.000"); }, ThrowsMessage<Refusal>(HasSubstr("--decimal")));
}

TEST(FilterLists, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [line, reason] :
       {std::pair{"Filter: ON ZZ Fc 100 Hz", "type 'zz'"},
        {"Filter: ON PK Fc 100 Hz Gain 3 dB", "no Q"},
        {"Filter: ON LSC Fc 100 Hz Q 1", "no Gain"},
        {"Filter: ON PK Fc 100 Hz Gian 3 dB Q 1", "at 'gian"},
        {"Filter: ON PK Fc 100 Hz Gain 3 dB Q 0", "Q must be above 0"},
        {"Filter: ON LP Fc 30000 Hz", "higher --rate"},
        {"Filter: ON LPQ Fc 300 Hz Q 0.01", "Q of 0.01"},
        {"Filter: ON LSC 90 dB Fc 100 Hz Gain 20 dB", "too steep"},
        {"Filter: ON IIR Order 2 Coefficients 1 0 0 1 0 1.5", "not stable"},
        {"Filtre 2: ON PK Fc 100 Hz Gain 3 dB Q 1", "must begin like"},
        {"Preamp: loud", "'loud' is not a number"},
        {"Convolution: room.wav", "'Convolution' cannot be"},
        {"Copy: L=R", "'Copy' cannot be"},
        {"Device: phones", "second Device"},
        {"Include: /no/such.txt", "cannot open"}}) {
    const std::string text = std::string("Device: all\nFilter: ON LP Fc 99 Hz\n") + line;
    EXPECT_THAT([&] { listOf(text); },
                ThrowsMessage<Refusal>(testing::AllOf(HasSubstr("line 3: "), HasSubstr(reason))));
  }
}

TEST(FilterLists, AreToldFromMeasurements) {
  EXPECT_EQ(listOf("GraphicEQ: 20 1; 40 2\nGraphicEQ: 20 3; 40 1").channels[0].curves.size(), 2U);
  for (const char* text : {"Channel: L\nPreamp: 20 dB\n20 70\n40 71", "GraphicEQ: 20 1; 40 2",
                           "Filter: A-weighted\nFreq,Gain\n20,1\n40,2"}) {
    EXPECT_FALSE(isFilterList(linesOf(text))) << text;
  }
}

}  // namespace
}  // namespace polebank::analysis
