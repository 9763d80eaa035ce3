// A player can change sounds, keys and sample rates without reaching for the volume.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "tests/protocol/bank/audition.h"

namespace polebank::test {
namespace {

using protocol::Preset;

template <typename Label>
void expectWithin(double span, const std::map<Label, double>& levels) {
  const auto [low, high] = std::ranges::minmax_element(
      levels, [](const auto& a, const auto& b) { return a.second < b.second; });
  EXPECT_LT(high->second - low->second, span)
      << low->first << " has " << low->second << " and " << high->first << " " << high->second;
}

void expectEvenKeys(std::string_view preset, int step, double span) {
  SCOPED_TRACE(preset);
  Audition audition(preset);
  std::map<int, double> levels;
  for (int key = 36; key <= 96; key += step) levels[key] = audition.loudnessOf(key);
  expectWithin(span, levels);
}

TEST(BankLevels, ThePitchedPresetsAreAsLoudAsEachOther) {
  std::map<std::string_view, double> levels;
  for (const Preset& preset : pitchedPresets()) {
    levels[preset.name] = Audition(preset.name).loudnessOf(60);
  }
  expectWithin(4, levels);
  EXPECT_NEAR(levels.at(protocol::kDefaultPreset), -24, 2);
}

TEST(BankLevels, EachIsEvenAcrossTheKeys) {
  for (const Preset& preset : pitchedPresets()) expectEvenKeys(preset.name, 12, 8);
}

TEST(BankLevels, FixedFormantsFavourNoKey) {
  expectEvenKeys("choir", 1, 6);
  expectEvenKeys("violin", 3, 8);
}

TEST(BankLevels, SixNotesStayUnderFullScale) {
  for (const Preset& preset : pitchedPresets()) {
    std::string chord;
    for (const int key : {48, 55, 60, 64, 67, 72}) chord += fmt::format("/note /p {} 0.8\n", key);
    const Take take = Audition(preset.name).play(chord, 1);
    EXPECT_LT(std::max(peak(take.left()), peak(take.right())), 0.99) << preset.name;
  }
}

TEST(BankLevels, RepeatedPlucksAreAlike) {
  for (const Preset& preset : pitchedPresets()) {
    if (preset.family() != "pluck" && preset.family() != "mallet") continue;
    for (const int key : {48, 72, 96}) {
      SCOPED_TRACE(fmt::format("{} {}", preset.name, key));
      Audition audition(preset.name);
      std::map<int, double> levels;
      const int repeats = preset.name == "pluck" ? 40 : 4;
      for (int i = 0; i < repeats; ++i) levels[i] = audition.loudness(audition.note(key, 0.2));
      expectWithin(3, levels);
    }
  }
}

TEST(BankLevels, NoDrumIsLostBehindTheKickOrDrownsIt) {
  const double kick = Audition("kick").loudnessOf(36);
  for (const Preset& preset : protocol::presets()) {
    if (preset.family() != "drum") continue;
    const double level = Audition(preset.name).loudnessOf(36);
    EXPECT_LT(level, kick + 2) << preset.name;
    EXPECT_GT(level, kick - 14) << preset.name;
  }
}

/// The loudness, and then the levels of these bands.
constexpr std::array kTimbreBands{250.0, 1'000.0, 4'000.0};

std::vector<double> timbreAt(std::string_view preset, int rate) {
  Audition audition(preset, rate);
  const Take take = audition.play("/note /p 55 0.8\n/note /p 64 0.8\n/note /p 81 0.8", 0.4);
  std::vector<double> levels{audition.loudness(take)};
  for (const double hertz : kTimbreBands) levels.push_back(octaveLevel(take.left(), hertz, rate));
  return levels;
}

TEST(BankLevels, EachSoundsAlikeAtEveryRate) {
  for (const Preset& preset : protocol::presets()) {
    const std::vector<double> usual = timbreAt(preset.name, kRate);
    for (const int rate : {44'100, 96'000, 192'000}) {
      SCOPED_TRACE(fmt::format("{} at {}", preset.name, rate));
      const std::vector<double> levels = timbreAt(preset.name, rate);
      // Noise is drawn afresh at each rate, which is most of what these margins are for.
      EXPECT_NEAR(levels[0], usual[0], 1.5);
      for (std::size_t i = 1; i < levels.size(); ++i) {
        const bool isHeard = usual[i] > usual[0] - 30;
        EXPECT_TRUE(!isHeard || std::abs(levels[i] - usual[i]) < 2)
            << kTimbreBands.at(i - 1) << " Hz has " << levels[i] << " for " << usual[i];
      }
    }
  }
}

TEST(BankLevels, StringsGrowDullAsFastAtEveryRate) {
  for (const std::string_view preset : {"piano", "harp", "pluck"}) {
    // The beating of the piano's strings would blur the fall.
    const std::string lines = preset == "piano" ? "/p/detune 0\n" : "";
    const auto sixthHarmonicsFall = [&](int rate) {
      const Samples sound = Audition(preset, rate).play(lines + "/note /p 57 0.8", 0.8).left();
      const Spectrum spectrum(Sound(sound).last(rate / 10), rate);
      const Spectrum before(Sound(sound).first(rate * 3 / 10).last(rate / 10), rate);
      return decibels(spectrum.amplitudeAt(1'320) / before.amplitudeAt(1'320));
    };
    const double usual = sixthHarmonicsFall(kRate);
    for (const int rate : {44'100, 96'000, 192'000}) {
      EXPECT_NEAR(sixthHarmonicsFall(rate), usual, 1) << preset << " at " << rate;
    }
  }
}

}  // namespace
}  // namespace polebank::test
