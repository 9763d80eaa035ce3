#include <gmock/gmock.h>

#include "tests/engine/units/filter_probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(String);

/// The partial near `hertz`, through a window of twelve periods that begins at `seconds`.
Complex partial(const Samples& sound, double hertz, double seconds, int rate = kRate) {
  const int first = static_cast<int>(seconds * rate);
  const int length = static_cast<int>(12 * rate / hertz);
  Complex sum = 0;
  for (int n = 0; n < length; ++n) {
    const double window = std::pow(std::sin(kPi * n / length), 4);
    sum += std::polar(1.0, -2 * kPi * hertz * (first + n) / rate) * (window * sound.at(first + n));
  }
  return sum / static_cast<double>(length);
}

double fallDb(const Samples& sound, double hertz, double from, double to) {
  return decibels(std::abs(partial(sound, hertz, from) / partial(sound, hertz, to)));
}

/// From how far the partial's phase drifts in twenty periods.
double centsOff(const Samples& sound, double hertz, double from, int rate = kRate) {
  const Complex drift =
      partial(sound, hertz, from + 20 / hertz, rate) / partial(sound, hertz, from, rate);
  return cents(1 + std::arg(drift) / (2 * kPi * 20), 1);
}

TEST_P(String, IsInTune) {
  for (const int rate : {44'100, 96'000}) {
    for (const double hertz : {27.5, 110.0, 440.0, 1318.5, 4186.0, 9000.0}) {
      for (const char* options : {"strings 1 damping 1", "strings 2", "strings 3 damping 0"}) {
        if (hertz < 100 && rate != 44'100) continue;
        const auto node = fmt::format("string freq {} {}", hertz, options);
        const Samples out = impulseResponse(node, format(rate), "", 35 * rate / hertz);
        EXPECT_NEAR(centsOff(out, hertz, 2 / hertz, rate), 0, 0.1) << node << " at " << rate;
      }
    }
  }
}

TEST(Strings, DecayInTheTimeGivenAndTheirOvertonesSooner) {
  for (const double hertz : {110, 880, 3520}) {
    const auto node = fmt::format("string strings 1 freq {} decay 2 damping 1", hertz);
    const Samples out = impulseResponse(node, {}, "", kRate / 2);
    EXPECT_NEAR(fallDb(out, hertz, 0.05, 0.35), 9, 0.2) << node;
  }
  const auto overtone = [](double damping) {
    const auto node = fmt::format("string strings 1 freq 1000 decay 0.5 damping {}", damping);
    return fallDb(impulseResponse(node), 2000, 0.01, 0.11);
  };
  EXPECT_NEAR(overtone(0), 12, 0.5);
  // Each of a hundred trips takes sin^2(theta / 2) of it, less what the fundamental is given back.
  const auto kept = [](double hertz) { return 1 - std::pow(std::sin(angleOf(hertz) / 2), 2); };
  EXPECT_NEAR(overtone(1), 12 + 100 * decibels(kept(1000) / kept(2000)), 0.5);
}

// Equation B.6: two modes that are w apart, and together lose a to the bridge, have their poles at
// -a / 2 +- sqrt(a^2 - w^2) / 2.
constexpr double kDbPerNeper = 20 / std::numbers::ln10;

double apart(double hertz, double detune) {
  return 2 * kPi * hertz * (std::exp2(detune / 2400) - std::exp2(-detune / 2400));
}

TEST(Strings, BeatWhenWellApart) {
  const Samples out = impulseResponse("string decay 100 detune 10 coupling 40", {}, "", kRate);
  const double a = 40 / kDbPerNeper;
  const double beat = 2 * kPi / std::sqrt(std::pow(apart(440, 10), 2) - a * a);
  std::vector<double> nulls;
  const auto level = [&](int ms) { return std::abs(partial(out, 440, ms / 1000.0)); };
  for (int ms = 2; ms < 900; ms += 2) {
    if (level(ms) < level(ms - 2) && level(ms) < level(ms + 2)) nulls.push_back(ms / 1000.0);
  }
  ASSERT_EQ(nulls.size(), 2U);
  EXPECT_NEAR(nulls[1] - nulls[0], beat, 0.004);
  EXPECT_NEAR(fallDb(out, 440, 0.02, 0.02 + beat) / beat, 0.6 + 20, 0.5);
}

TEST(Strings, DecayInTwoStagesWhenClose) {
  const Samples out = impulseResponse("string decay 100 detune 2 coupling 120", {}, "", 2 * kRate);
  const double a = 120 / kDbPerNeper;
  const double slow = (a - std::sqrt(a * a - std::pow(apart(440, 2), 2))) / 2;
  EXPECT_NEAR(fallDb(out, 440, 0.005, 0.025) / 0.02, 120, 5);
  EXPECT_NEAR(fallDb(out, 440, 0.9, 1.9), 0.6 + slow * kDbPerNeper, 0.1);
}

TEST(Strings, AreHeldAtTheSustainLevelAndThenLetGo) {
  for (const double hertz : {220, 1760}) {
    const auto node = fmt::format("string strings 1 freq {} sustain 0.4 decay 0.3 in 1", hertz);
    const Samples out = probe(node, 5 * kRate, {}, "@0.001 /main/x/in 0\n@4.5 /main/x/sustain 0");
    for (const int second : {3, 4}) {
      EXPECT_NEAR(rms(Sound(out).subspan(second * kRate, kRate / 2)) * std::numbers::sqrt2, 0.4,
                  0.01);
    }
    EXPECT_NEAR(centsOff(out, hertz, 4), 0, 0.2);
    EXPECT_NEAR(fallDb(out, hertz, 4.55, 4.7), 30, 0.5);
  }
}

TEST_P(String, KeepsItsVoicesAndItsNotesApart) {
  const std::string patch = R"(
    /new /i instrument voices 20
    /new /i/s string strings 3
    /connect /i/note/pitch /i/s/pitch
    /connect /i/note/gate /i/s 0.01
    /connect /i/s /i/out/left
  )";
  std::string chord;
  Samples sum(1'000);
  for (int key = 60; key < 78; ++key) {
    const auto note = fmt::format("@{} /note /i {} 1\n", (key - 60) / 6000.0, key);
    chord += note;
    const Samples alone = render(patch + note, 1'000, format()).left();
    std::ranges::transform(sum, alone, sum.begin(), std::plus{});
  }
  Studio studio(format());
  studio.send(patch + chord);
  EXPECT_LT(largestDifference(studio.play(1'000).left(), sum), 1e-6);

  studio.send("/panic\n/disconnect /i/note/gate /i/s");
  studio.play(4'800);
  studio.send("/note /i 60 1");
  EXPECT_EQ(peak(studio.play(1'000).left()), 0);
}

TEST_P(String, StaysBoundedWhenItsPitchIsThrownAbout) {
  const std::string thrown = "/new /main/n noise\n/connect /main/n /main/x/pitch ";
  for (const char* depth : {"0", "1", "200"}) {
    EXPECT_LE(peak(probe("string decay 100", 9'600, format(), feedSine(440, 1) + thrown + depth)),
              10);
  }
}

TEST(Strings, RefuseANoteBelowTheirLength) {
  EXPECT_THAT(Studio().refusalOf("/new /main/x string freq 10"), testing::HasSubstr("'lowest 10'"));
}

}  // namespace
}  // namespace polebank::test
