// What the built-in instruments do under a player's hands.
#include <algorithm>
#include <cmath>
#include <functional>

#include "tests/protocol/bank/audition.h"

namespace polebank::test {
namespace {

using protocol::Preset;

Sound partOf(const Samples& sound, double from, double seconds) {
  return Sound(sound).subspan(std::lround(from * kRate), std::lround(seconds * kRate));
}

/// Effects sweep, so they have no one pitch.
std::vector<Preset> tunedPresets() {
  std::vector<Preset> all = pitchedPresets();
  std::erase_if(all, [](const Preset& preset) { return preset.family() == "effect"; });
  return all;
}

TEST(BankPlaying, EachIsAtConcertPitch) {
  constexpr double kA4 = 440;
  for (const Preset& preset : tunedPresets()) {
    const Spectrum spectrum(Audition(preset.name).note(69, 0.75).left(), kRate);
    // The power within a quarter of a semitone, against that in the semitones on either side.
    const double inTune = spectrum.powerBetween(kA4 / 1.015, kA4 * 1.015);
    EXPECT_GT(inTune, 0.8 * spectrum.powerBetween(kA4 / 1.09, kA4 * 1.09)) << preset.name;
    EXPECT_GT(inTune, 0.01 * spectrum.powerBetween(20, 20'000)) << preset.name;
  }
}

TEST(BankPlaying, TopKeysAreNotesAndNotThuds) {
  for (const Preset& preset : tunedPresets()) {
    Audition audition(preset.name);
    for (const int key : {96, 108}) {
      SCOPED_TRACE(fmt::format("{} {}", preset.name, key));
      const double hertz = 440 * std::exp2((key - 69) / 12.0);
      const Samples sound = audition.note(key, 0.3, 1).left();
      const double note = octaveLevel(sound, hertz, kRate);
      // The band itself lets a tone three octaves above it through at -36 dB.
      EXPECT_LT(octaveLevel(sound, hertz / 8, kRate), note - 15);
      EXPECT_GT(octaveLevel(partOf(sound, 0.2, 0.1), hertz, kRate), note - 20);
      EXPECT_LT(peak(sound), 0.8);
    }
  }
}

TEST(BankPlaying, AHarderNoteIsLouder) {
  for (const Preset& preset : protocol::presets()) {
    Audition audition(preset.name);
    const double soft = audition.loudness(audition.note(60, 0.4, 0.4));
    const double hard = audition.loudness(audition.note(60, 0.4, 1));
    EXPECT_GT(hard - soft, 10) << preset.name;
    EXPECT_LT(hard - soft, 26) << preset.name;
  }
}

TEST(BankPlaying, TheWheelAndPressureChangeEachAndBlastInNone) {
  for (const Preset& preset : protocol::presets()) {
    // Each take is the first of its engine, so all have the same noise.
    const auto playWith = [&](const std::string& line) {
      return Audition(preset.name).play(line + "\n/note /p 60 0.8", 0.5).left();
    };
    const Samples plain = playWith("");
    for (const std::string_view input : {"wheel", "pressure", "timbre"}) {
      if (input == "timbre" && preset.family() == "drum") continue;
      SCOPED_TRACE(fmt::format("{} {}", preset.name, input));
      Samples moved = playWith(fmt::format("/p/note/{} 1", input));
      EXPECT_LT(decibels(rms(moved) / rms(plain)), 9);
      std::ranges::transform(moved, plain, moved.begin(), std::minus{});
      EXPECT_GT(decibels(rms(moved) / rms(plain)), -18);
    }
  }
}

TEST(BankPlaying, NeitherTheWheelNorPressureKeepsANoteFromEnding) {
  for (const Preset& preset : protocol::presets()) {
    Audition audition(preset.name, 16'000);
    audition.play("/p/note/wheel 1\n/p/note/pressure 1\n/note /p 60 1 0.2", 2.6);
    EXPECT_EQ(audition.voices(), 0) << preset.name;
  }
}

TEST(BankPlaying, ADrumIsTheSameOnEveryKey) {
  for (const Preset& preset : protocol::presets()) {
    if (preset.family() != "drum") continue;
    EXPECT_EQ(largestDifference(Audition(preset.name).note(36, 0.1).left(),
                                Audition(preset.name).note(80, 0.1).left()),
              0)
        << preset.name;
  }
}

}  // namespace
}  // namespace polebank::test
