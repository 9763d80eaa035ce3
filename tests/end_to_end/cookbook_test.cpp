// Plays each recipe of docs/cookbook.md in a copy of its folder, and measures what makes it that
// patch.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>
#include <sstream>
#include <stdexcept>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

Sound between(const Samples& sound, double from, double to) {
  if (to * kRate > static_cast<double>(sound.size())) throw std::out_of_range("it is too short");
  return Sound(sound).subspan(std::lround(from * kRate), std::lround((to - from) * kRate));
}

double likeness(Sound a, Sound b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) /
         (rms(a) * rms(b) * static_cast<double>(a.size()));
}

/// The frequency of a sine with the same slope for its level, in Hz.
double brightnessOf(Sound sound) {
  Samples slope(sound.size());
  std::adjacent_difference(sound.begin(), sound.end(), slope.begin());
  return rms(Sound(slope).subspan(1)) / rms(sound) * kRate / (2 * std::numbers::pi);
}

/// The pitch, from `low` to `high`, at whose period the sound is most like itself.
double pitchWithin(Sound sound, int low, int high) {
  const auto likenessAt = [&](int lag) {
    return likeness(sound.first(sound.size() - lag), sound.subspan(lag));
  };
  std::vector<double> all;
  const int shortest = kRate / high;
  for (int lag = shortest; lag <= kRate / low; ++lag) all.push_back(likenessAt(lag));
  return kRate / static_cast<double>(shortest + (std::ranges::max_element(all) - all.begin()));
}

double levelOver(const Samples& sound, double from, double to) {
  return decibels(rms(between(sound, from, to)) + 1e-9);
}

class Cookbook : public testing::Test {
 protected:
  Cookbook() { std::filesystem::copy(sourceFile("examples/cookbook"), folder / ""); }

  /// The recipe, with `changes` played after it.
  [[nodiscard]] Wav cook(const std::string& recipe, double seconds,
                         const std::string& changes = "") const {
    expectClean(run({kPolebank, "render", folder / (recipe + ".pole"),
                     folder.write("changes.pole", changes + "\n"), "--seconds",
                     std::to_string(seconds), "-o", folder / "out.wav"}));
    return heard("out");
  }

  /// Runs the page's commands from the one that makes the recipe's sound file to the block's end.
  [[nodiscard]] Wav cookAsThePageSays(const std::string& maker, const std::string& recipe) const {
    const std::size_t first = page.find("polebank render " + maker);
    const std::string commands = page.substr(first, page.find("```", first) - first);
    const std::string programs = std::filesystem::path(kPolebank).parent_path();
    expectClean(
        run({"sh", "-ec", "cd \"$0\"; PATH=\"$1:$PATH\"\n" + commands, folder / "", programs}));
    return heard(recipe);
  }

  Folder folder;
  std::string page = readFile(sourceFile("docs/cookbook.md"));

 private:
  static void expectClean(const Outcome& outcome) {
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.errors, "");
  }

  [[nodiscard]] Wav heard(const std::string& name) const {
    Wav wav = readWav(folder / (name + ".wav"));
    EXPECT_GT(peak(wav.left()), 0.1);
    EXPECT_LT(std::max(peak(wav.left()), peak(wav.right())), 0.95);
    return wav;
  }
};

TEST_F(Cookbook, ThePageNamesEveryFileAndQuotesItTruly) {
  for (const std::string& name : folder.list()) {
    EXPECT_THAT(page, HasSubstr("(../examples/cookbook/" + name + ")"));
  }
  constexpr std::string_view kLink = "(../examples/cookbook/";
  std::istringstream lines(page);
  std::string recipe;
  bool isQuote = false;
  int quotes = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      isQuote = line == "```pole";
      quotes += isQuote ? 1 : 0;
    } else if (isQuote) {
      EXPECT_THAT(recipe, HasSubstr("\n" + line + "\n"));
    } else if (const std::size_t link = line.find(kLink); link != std::string::npos) {
      const std::size_t name = link + kLink.size();
      recipe = readFile(folder / line.substr(name, line.find(')', name) - name));
    }
  }
  EXPECT_EQ(quotes, 15);
}

TEST_F(Cookbook, TheMonoBassSlidesWithoutANewAttack) {
  const Samples bass = cook("mono-bass", 4).left();
  EXPECT_NEAR(pitchWithin(between(bass, 0.9, 0.96), 60, 110), 65.4, 0.5);
  EXPECT_NEAR(pitchWithin(between(bass, 1.04, 1.08), 60, 110), 80, 12);
  EXPECT_NEAR(pitchWithin(between(bass, 1.3, 1.36), 60, 110), 98, 0.5);
  EXPECT_LT(brightnessOf(between(bass, 1, 1.1)), 0.9 * brightnessOf(between(bass, 0, 0.1)));
}

TEST_F(Cookbook, TheChorusMakesThePadWide) {
  const Wav wet = cook("chorused-pad", 3);
  const Wav dry = cook("chorused-pad", 1, "/main/wide/mix 0");
  EXPECT_LT(likeness(wet.left(), wet.right()), 0.8);
  EXPECT_GT(likeness(dry.left(), dry.right()), 0.999);
}

TEST_F(Cookbook, TheAcidLineHasAccentsAndSlides) {
  constexpr double kStep = 0.12;
  const Samples line = cook("acid", 8).left();
  const auto step = [&](int number, double from, double to) {
    return between(line, (number + from) * kStep, (number + to) * kStep);
  };
  // Steps 7 and 8 have the same key, and only 8 has an accent.
  EXPECT_GT(decibels(rms(step(8, 0, 0.5)) / rms(step(7, 0, 0.5))), 3);
  EXPECT_GT(brightnessOf(step(8, 0, 0.5)), 1.2 * brightnessOf(step(7, 0, 0.5)));
  // Step 2 slides into the next, and step 1 ends before it.
  EXPECT_LT(rms(step(1, 0.8, 0.95)), 1e-4);
  EXPECT_GT(rms(step(2, 0.8, 0.95)), 0.02);
}

TEST_F(Cookbook, TheSupersawHasSevenSawsToAKey) {
  const Wav saws = cook("supersaw", 4);
  const Spectrum spectrum(between(saws.left(), 0.2, 1), kRate);
  const auto twentiethHarmonic = [&](double saw) {
    return spectrum.amplitudeAt(20 * 440 * std::exp2(saw * 0.08 / 12));
  };
  for (int saw = -3; saw <= 3; ++saw) {
    EXPECT_GT(twentiethHarmonic(saw), 10 * twentiethHarmonic(saw + 0.5)) << saw;
  }
  EXPECT_LT(likeness(saws.left(), saws.right()), 0.9);
}

TEST_F(Cookbook, TheFmPianoIsBrighterWhenStruckHardAndThenMellows) {
  const Samples piano = cook("fm-piano", 4).left();
  const double hard = brightnessOf(between(piano, 1.2, 1.3));
  EXPECT_GT(hard, 1.5 * brightnessOf(between(piano, 0.2, 0.3)));
  EXPECT_GT(hard, 1.5 * brightnessOf(between(piano, 2.6, 2.7)));
  EXPECT_LT(Spectrum(between(piano, 1.3, 2.1), kRate).worstAliasDb(220), -60);
}

TEST_F(Cookbook, TheFoldedNoteGrowsDullAsItDies) {
  const Samples note = cook("folder", 3).left();
  EXPECT_GT(brightnessOf(between(note, 0.01, 0.06)), 5 * 110);
  EXPECT_LT(brightnessOf(between(note, 0.8, 0.9)), 1.2 * 110);
  EXPECT_LT(levelOver(note, 0.8, 0.9), levelOver(note, 0.01, 0.06) - 20);
}

TEST_F(Cookbook, SampleAndHoldRestsWithinAStepAndJumpsBetweenThem) {
  const Samples sound = cook("sample-and-hold", 2).left();
  std::set<long> tones;
  for (int step = 0; step < 16; ++step) {
    const double start = step * 0.125;
    const double late = brightnessOf(between(sound, start + 0.1, start + 0.12));
    EXPECT_NEAR(brightnessOf(between(sound, start + 0.08, start + 0.1)) / late, 1, 0.03) << step;
    tones.insert(std::lround(6 * std::log2(late)));
  }
  EXPECT_GE(tones.size(), 6U);
}

TEST_F(Cookbook, TheDrumMachinePlaysItsRowsWithSwing) {
  const auto hitsOf = [&](const std::string& mutes) {
    const Samples row = cook("drum-machine", 2.4, mutes).left();
    std::vector<double> steps;
    for (int frame = 0; (frame = firstAbove(row, 0.005, frame)) >= 0; frame += kRate / 20) {
      const bool isNew = frame < 480 || peak(Sound(row).subspan(frame - 480, 400)) < 0.001;
      if (isNew) steps.push_back(std::round(frame / (0.15 * kRate) * 10) / 10);
    }
    return steps;
  };
  EXPECT_GT(rms(cook("drum-machine", 2.4).left()), 0.03);
  const std::string noHats = "/free /main/hat\n";
  EXPECT_THAT(hitsOf(noHats + "/free /main/snare"), testing::ElementsAre(0, 6, 8, 10));
  EXPECT_THAT(hitsOf(noHats + "/free /main/kick"), testing::ElementsAre(4, 12, 15.2));
}

TEST_F(Cookbook, ThePingPongChangesSidesInTime) {
  for (const double tempo : {100, 80}) {
    const Wav echoes = cook("ping-pong", 2.4,
                            fmt::format("/tempo {}\n/blip/out/direct 0\n"
                                        "/blip/out/gain 1",
                                        tempo));
    const double gap = 0.75 * 60 / tempo;
    EXPECT_NEAR(firstAbove(echoes.left(), 1e-3), gap * kRate, 48);
    EXPECT_NEAR(firstAbove(echoes.right(), 1e-3), 2 * gap * kRate, 48);
    EXPECT_GT(levelOver(echoes.left(), 3 * gap, 3.5 * gap),
              levelOver(echoes.right(), 3 * gap, 3.5 * gap) + 20);
  }
}

TEST_F(Cookbook, TheHallRingsOnAndIsWide) {
  const Wav hall = cook("hall", 4);
  const double fallInASecond = levelOver(hall.left(), 0.5, 0.8) - levelOver(hall.left(), 1.5, 1.8);
  EXPECT_NEAR(60 / fallInASecond, 2.4, 0.35);
  EXPECT_NEAR(likeness(between(hall.left(), 0.5, 2), between(hall.right(), 0.5, 2)), 0, 0.2);
}

TEST_F(Cookbook, TheChordDucksUnderTheKickAndComesBack) {
  EXPECT_GT(rms(cook("ducking", 4).left()), 0.03);
  const Samples ducked = cook("ducking", 2, "/kick/out/direct 0").left();
  const Samples plain = cook("ducking", 2, "/kick/out/direct 0\n/main/duck/ratio 1").left();
  for (const double kick : {0.5, 1.0, 1.5}) {
    const auto loss = [&](double from, double to) {
      return levelOver(plain, kick + from, kick + to) - levelOver(ducked, kick + from, kick + to);
    };
    EXPECT_GT(loss(0.01, 0.06), 10);
    EXPECT_LT(loss(0.4, 0.5), 0.5);
  }
}

TEST_F(Cookbook, TheSelfPlayingPatchWandersWithinItsScale) {
  EXPECT_GT(levelOver(cook("self-playing", 6).left(), 4, 6), -40);
  const Samples tune = cook("self-playing", 9, "/free /main/space").left();
  std::set<long> notes;
  int rests = 0;
  for (int tick = 0; tick < 30; ++tick) {
    const Sound note = between(tune, tick * 0.3 + 0.1, tick * 0.3 + 0.29);
    if (rms(note) < 1e-4) {
      ++rests;
      continue;
    }
    const long semitones = std::lround(cents(Spectrum(note, kRate).strongestHertz(), 440) / 100);
    EXPECT_THAT((semitones + 24) % 12, testing::AnyOf(0, 3, 5, 7, 10)) << tick;
    notes.insert(semitones);
  }
  EXPECT_GE(notes.size(), 6U);
  EXPECT_NEAR(rests, 9, 7);
}

TEST_F(Cookbook, TheWavetableSweepsUpAndBack) {
  const Samples sweep = cookAsThePageSays("make-table", "wavetable").left();
  EXPECT_EQ(readWav(folder / "table.wav").left().size(), 32U * 2'048);
  const double top = brightnessOf(between(sweep, 1.9, 2.1));
  EXPECT_GT(top, 5 * brightnessOf(between(sweep, 0.05, 0.15)));
  EXPECT_GT(top, 2 * brightnessOf(between(sweep, 3.8, 4)));
}

TEST_F(Cookbook, TheVocoderHasTheVoicesVowelsAndTheChordsPitch) {
  const Samples speech = cookAsThePageSays("make-voice", "vocoder").left();
  const Spectrum oo(between(speech, 0.2, 0.9), kRate);
  const Spectrum ah(between(speech, 1.7, 2.4), kRate);
  EXPECT_GT(oo.powerBetween(250, 450), 2 * oo.powerBetween(650, 1'300));
  EXPECT_GT(ah.powerBetween(650, 1'300), 2 * ah.powerBetween(250, 450));
  EXPECT_GT(oo.amplitudeAt(2 * 146.83), 10 * oo.amplitudeAt(4 * 116.54));
  EXPECT_LT(levelOver(speech, 1.3, 1.45), levelOver(speech, 0.2, 0.9) - 40);
}

TEST_F(Cookbook, EachKeyOfTheSampledKitPlaysItsSlice) {
  const Samples beat = cookAsThePageSays("make-kit", "sampled-kit").left();
  const Samples kit = readWav(folder / "kit.wav").left();
  double start = 0;
  for (const int slice : {2, 0, 3, 1}) {
    EXPECT_LT(largestDifference(between(beat, start, start + 0.45),
                                between(kit, slice * 0.5, slice * 0.5 + 0.45)),
              1e-5)
        << slice;
    start += 0.5;
  }
}

}  // namespace
}  // namespace polebank::test
