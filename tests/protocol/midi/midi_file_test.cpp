#include <gmock/gmock.h>

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "engine/refusal.h"
#include "protocol/midi/midi_file.h"
#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using namespace protocol;
using namespace std::string_literals;

std::string chunk(const std::string& name, const std::string& body) {
  return name + "\0\0"s + static_cast<char>(body.size() >> 8U) + static_cast<char>(body.size()) +
         body;
}

/// 96 ticks a beat unless told otherwise.
std::string header(char tracks, const std::string& division = "\0\x60"s, char format = 1) {
  return chunk("MThd", "\0"s + format + '\0' + tracks + division);
}

std::string timesIn(const std::string& file) {
  try {
    std::string text;
    for (const auto& [seconds, event, offset] : midi::readMidiFile(file).entries) {
      text += fmt::format("{:.6g}:{:x} {} {};", seconds, event.status, event.first, event.second);
    }
    return text;
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
}

std::string note() {
  return "\0\x90\x45\x7f\x60\x80\x45\0"s;
}
std::string end() {
  return "\0\xff\x2f\0"s;
}

TEST(MidiFile, ReadsWhatSequencersReallyWrite) {
  const std::string plain = header(1) + chunk("MTrk", note() + end());
  const std::string size{static_cast<char>(plain.size()), 0, 0, 0};
  const std::string wrapped = "RIFF\0\0\0\0RMIDLIST\1\0\0\0x\0data"s + size + plain + "DISP";
  for (const std::string& file :
       {plain, header(1) + chunk("MTrk", note()), plain + "\0\0trailing junk"s,
        header(1) + chunk("XFIH", "?") + chunk("MTrk", note() + end() + "junk"),
        chunk("MThd", "\0\0\0\1\0\x60xx"s) + chunk("MTrk", note() + "\0\xff\x2f"s),
        header(1) +
            chunk("MTrk", "\0\xf0\3\x7e\x7f\xf7\0\xff\x60\2hi\0\xf7\1\xfa\0\xf8"s + note() + end()),
        header(1) + "MTrk\0\0\1\0"s + note() + end(), wrapped}) {
    EXPECT_EQ(timesIn(file), "0:90 69 127;0.5:80 69 0;") << printable(file);
  }
  EXPECT_EQ(timesIn(header(1) + chunk("MTrk", "\0\x90\1\2\0\xff\1\0\x81\x40\3\4\0\xc0\5\0\6"s)),
            "0:90 1 2;1:90 3 4;1:c0 5 0;1:c0 6 0;");
}

TEST(MidiFile, FollowsTheTempoOfAnyTrackOrSmpteTime) {
  const std::string tempo =
      chunk("MTrk", "\x30\xff\x51\3\x0f\x42\x40"s + end());  // 60 a minute, after half a beat
  EXPECT_EQ(timesIn(header(2) + chunk("MTrk", note()) + tempo), "0:90 69 127;0.75:80 69 0;");
  EXPECT_EQ(timesIn(header(2, "\xe7\x28") + tempo + chunk("MTrk", note())),
            "0:90 69 127;0.096:80 69 0;");
  EXPECT_EQ(timesIn(header(1, "\xe3\x60") + chunk("MTrk", note())),
            "0:90 69 127;0.0333667:80 69 0;");
}

TEST(MidiFile, WhatCannotBeReadIsRefusedWithItsOffset) {
  const std::vector<std::pair<std::string, const char*>> cases{
      {"", "byte 0: the file ends in the middle of the header"},
      {"<html>", "byte 0: a MIDI file begins with 'MThd'"},
      {header(1, "\0\x60"s, 3), "byte 8: there is no format 3"},
      {header(1, "\0\0"s), "byte 12: the time division is 0"},
      {header(2) + chunk("MTrk", note()), "byte 30: the file ends after 1 of its 2 tracks"},
      {header(1) + chunk("MTrk", "\0\x45\x7f"s), "byte 23: a data byte comes before any status"},
      {header(1) + chunk("MTrk", "\0\x90\x45\x90"s),
       "byte 25: a status byte stands where data should"},
      {header(1) + chunk("MTrk", "\xff\xff\xff\xff\x7f"),
       "byte 22: a delta time is longer than four bytes"},
      {header(1) + chunk("MTrk", "\0\xf0\x7f"s) + "x",
       "byte 25: the chunk ends in the middle of a sysex"},
      {header(1) + "MTrk\0\0\1\0"s + note(), "byte 30: the file ends in the middle of a track"},
      {header(1, "\0\1"s) + chunk("MTrk", "\xff\xff\xff\x7f\xc0\1"),
       "byte 26: its time is past the limit"}};
  for (const auto& [file, reason] : cases) EXPECT_THAT(timesIn(file), testing::StartsWith(reason));
}

TEST(MidiFile, DamageIsRefusedOrReadButNeverCrashes) {
  const std::string whole = header(2) +
                            chunk("MTrk", "\0\xff\x51\3\7\xa1\x20\0\xf0\1\xf7"s + end()) +
                            chunk("MTrk", note() + end());
  std::mt19937 random(1);
  for (int i = 0; i < 10'000; ++i) {
    std::string file = whole.substr(0, i % 2 == 0 ? whole.size() : 1 + random() % whole.size());
    file[random() % file.size()] = static_cast<char>(random());
    const std::string outcome = timesIn(file);
    ASSERT_TRUE(outcome.empty() || outcome.ends_with(';') || outcome.starts_with("byte "))
        << outcome;
  }
}

TEST(MidiFile, PlaysOnTheFrameAfterItsPatchAndLetsGoAtItsEnd) {
  const std::string song =
      header(1) +
      chunk("MTrk", "\0\xb0\x40\x7f\0\x90\x45\x7f\1\xb0\x78\0\2\x90\x45\x7f\5\xff\x2f\0"s);
  const Samples out = playFiles({{"song", song}, {"patch.pole", gateProbe(4)}}, 3'000);
  EXPECT_EQ(out[0] + out[250], 2);
  EXPECT_EQ(largestError(Sound(out).subspan(500), [](int n) { return n >= 250 && n < 1'500; }), 0);
}

TEST(MidiFile, TheTracksOfFormatTwoPlayInTurnEachFromTheUsualTempo) {
  const std::string slow = chunk("MTrk", "\0\xff\x51\3\x0f\x42\x40\0\x91\1\2\x60\xff\x2f\0"s);
  EXPECT_EQ(timesIn(header(2, "\0\x60"s, 2) + slow + chunk("MTrk", note())),
            "0:91 1 2;1:b1 64 0;1:b1 66 0;1:b1 123 0;1:90 69 127;1.5:80 69 0;");
}

/// What the voices of `watching(output)` add up to, in the middle of each beat of half a second.
std::vector<long> beatsOf(const std::string& output, const std::string& file, int beats) {
  const Samples out = playFiles({{"a.pole", watching(output)}, {"a.mid", file}}, beats * 24'000);
  std::vector<long> sums(beats);
  for (int i = 0; i < beats; ++i) sums[i] = std::lround(out[i * 24'000 + 12'000] * 100);
  return sums;
}

TEST(MidiFile, OverlappingNotesOfAKeyEachLastToTheirOwnNoteOff) {
  const std::string second = chunk("MTrk", "\x60\x90\x45\x7f\x83\x60\x80\x45\0"s);
  EXPECT_THAT(beatsOf("gate", header(2) + second + chunk("MTrk", note()), 7),
              testing::ElementsAre(1, 1, 1, 1, 1, 1, 0));
  const std::string longer = chunk("MTrk", "\0\x90\x45\x7f\x81\x40\x80\x45\0"s);
  EXPECT_THAT(beatsOf("gate", header(2) + second + longer, 7),
              testing::ElementsAre(1, 2, 1, 1, 1, 1, 0));
}

TEST(MidiFile, ANoteWithoutANoteOffLastsUntilItsKeyIsStruckAgain) {
  const std::string track = "\0\x90\x45\x7f\x60\x45\x7f\x60\x45\0\x60\x45\x7f\x60\x45\0\x60\xc0\0"s;
  EXPECT_THAT(beatsOf("gate", header(1) + chunk("MTrk", track), 5),
              testing::ElementsAre(1, 1, 0, 1, 0));
}

TEST(MidiFile, SystemExclusiveKeepsItsPlaceWholeInPacketsOrEscaped) {
  const std::string track =
      "\0\xe0\0\0\0\xf0\5\x7e\x7f\x09\1\xf7\0\x90\x46\x7f"  // bend, reset, note
      "\x60\xf0\3\x7f\x7f\4\1\xf7\4\4\0\x42\xf7"
      "\x5f\xf7\x08\xf0\x7f\x7f\4\4\0\x47\xf7"
      "\x60\xf0\x90\0"s +
      std::string(2'048, '\1') + "\x60\xff\x2f\0"s;
  EXPECT_THAT(beatsOf("pitch", header(1) + chunk("MTrk", track), 4),
              testing::ElementsAre(1, 3, 8, 8));
}

TEST(MidiFile, ASyxFileSetsUpTheSongThatFollowsIt) {
  const std::string dump = "\xf0\x7f\x7f\4\4\0\x42\xf7\r\n\xf0\x7f\x7f\x08\2\0\1\x45\x48\0\0\xf7"s;
  const std::string song = header(1) + chunk("MTrk", note());
  const Samples out =
      playFiles({{"a.syx", dump}, {"a.mid", song}, {"a.pole", watching("pitch")}}, 10);
  EXPECT_NEAR(out.back(), 0.05, 1e-6);
}

TEST(MidiFile, ItsTempoMapDrivesTheBeatFromItsStart) {
  Score score;
  addFile(score, "a.mid",
          header(2) + chunk("MTrk", note()) + chunk("MTrk", "\x30\xff\x51\3\x0f\x42\x40"s));
  Studio studio;
  studio.send("/tempo 77");
  ScorePlayer player(score, studio.router(), [](const std::string& why) { FAIL() << why; });
  player.place(48'000);
  player.playUntil(kNever);
  EXPECT_DOUBLE_EQ(studio.engine().controller().transport().beatAt(84'000, kRate), 1);
}

TEST(MidiFile, ProgramChangesAreMentionedOnceUnlessTheyAreUsed) {
  const auto warningsWith = [](const std::string& patch) {
    Score score;
    addFile(score, "a.pole", patch);
    addFile(score, "a.mid", header(1) + chunk("MTrk", "\0\xc0\5\0\xc1\5"s + note()));
    std::vector<std::string> warnings;
    checkScore(score, {}, [&](const std::string& text) { warnings.push_back(text); });
    return warnings;
  };
  EXPECT_THAT(warningsWith(""), testing::ElementsAre(testing::HasSubstr("--gm")));
  EXPECT_THAT(warningsWith("/midi/gm"), testing::IsEmpty());
  EXPECT_THAT(warningsWith("/map /midi/any/program/5 /midi/select /pad"), testing::IsEmpty());
}

}  // namespace
}  // namespace polebank::test
