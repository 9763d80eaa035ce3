#include <gmock/gmock.h>

#include <cmath>
#include <string>
#include <tuple>
#include <vector>

#include "protocol/midi/scala.h"
#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

double hertzOf(int key, Files files) {
  files.emplace_back(
      "a.pole",
      fmt::format("/new /i instrument\n/connect /i/note/freq /i/out/left 1e-4\n/midi 144 {} 1",
                  key));
  return playFiles(files, 10)[5] * 1e4;
}

constexpr const char* kPentatonic =
    "! just.scl\n!\nFive notes\n 5\n!\n 9/8 a remark\n386.3137!cents\n3 / 2\n\n5/3\n2\n";

TEST(Scala, AScaleStartsOnMiddleC) {
  const double c = 440 * std::exp2(-9.0 / 12);
  for (const auto& [key, ratio] :
       {std::pair{60, 1.0}, {61, 9.0 / 8}, {62, 1.25}, {63, 1.5}, {66, 2.25}, {59, 5.0 / 6}}) {
    EXPECT_NEAR(cents(hertzOf(key, {{"a.SCL", kPentatonic}}), c * ratio), 0, 0.01) << key;
  }
  EXPECT_NEAR(hertzOf(61, {{"a.scl", "\ufeff\r\n1\r\n3/1\r\n"}}), 3 * c, 0.01);  // no description
}

TEST(Scala, AKeyboardMapPlacesTunesAndSilencesKeys) {
  const Files files{
      {"a.kbm", "! map\n12\n21\n108\n60\n69\n432.0\n5\n0\nx\n1\nx\n2\nx\nx\n3\nx\n4\n"},
      {"a.scl", kPentatonic}};
  for (const auto& [key, hertz] :
       {std::pair{69, 432.0}, {60, 259.2}, {55, 194.4}, {74, 583.2}, {61, 0}, {71, 0}, {12, 0}}) {
    EXPECT_NEAR(hertzOf(key, files), hertz, 0.001) << key;
  }
}

TEST(Scala, WhatFollowsAPitchIsIgnored) {
  const double fifth = 1200 * std::log2(1.5);
  for (const auto& [line, expected] : {std::pair{"100.0cents", 100.0},
                                       {"100.;C#", 100},
                                       {"-5.5,2", -5.5},
                                       {"100.0E", 100},
                                       {"3/2,", fifth},
                                       {"3/2(G)", fifth},
                                       {"3/2/1", fifth},
                                       {"3/2=701.955", fifth},
                                       {"2;octave", 1200},
                                       {"2 // octave", 1200},
                                       {"2 1200.0", 1200},
                                       {"3//2", fifth}}) {
    const Message scale = midi::readScale(fmt::format("x\n1notes\n{}\nand more", line));
    EXPECT_NEAR(std::get<double>(scale.arguments.at(0)), expected, 1e-9) << line;
  }
}

TEST(Scala, AnAbletonScalePutsItsNoteNearestMiddleCOnKey60) {
  const std::string scale = kPentatonic;
  const Files files{{"a.ascl", scale + "!! @ABL REFERENCE_PITCH 3 0 1\n! @ABL NOTE_NAMES A B\n"
                                       "! @ABL REFERENCE_PITCH 3 1 450\n"}};
  for (const auto& [key, hertz] :
       {std::pair{60, 250.0}, {61, 300}, {63, 400}, {64, 450}, {58, 200}}) {
    EXPECT_NEAR(hertzOf(key, files), hertz, 0.001) << key;
  }
  EXPECT_NEAR(hertzOf(61, {{"a.ASCL", scale}}), 440 * std::exp2(-9.0 / 12) * 9 / 8, 0.001);
}

TEST(Scala, ABlankLineIsNamedOnlyIfItShiftsAMap) {
  const auto linesWarnedOf = [](const std::string& entries) {
    std::vector<int> lines;
    midi::readKeyboardMap("\n3\n0\n127\n60\n60\n261.6\n3\n" + entries,
                          [&](int line, const std::string&) { lines.push_back(line); });
    return lines;
  };
  EXPECT_THAT(linesWarnedOf("0\n\n2\n"), testing::ElementsAre(10));
  EXPECT_THAT(linesWarnedOf("0\n \t\n! D\n2\n"), testing::ElementsAre(10));
  EXPECT_THAT(linesWarnedOf("0\n\n1\n\n2\n"), testing::IsEmpty());
  EXPECT_THAT(linesWarnedOf("0\n1\n\n\n"), testing::IsEmpty());
}

TEST(Scala, MistakesNameTheirLine) {
  const std::vector<std::tuple<const char*, const char*, const char*>> cases{
      {"a.scl", "x\n2\n100,5\n2/1",
       "a.scl:3: a pitch must be a number, not '100,5'; write it with a decimal point"},
      {"a.scl", "x\n3\n100.\n2/1", "a.scl:4: the file ends before note 3 of 3"},
      {"a.scl", "x\n1\n3/0", "a.scl:3: a ratio must be above zero"},
      {"a.scl", "x\n99999", "a.scl:2: the number of notes must be a whole number from 0 to 2048"},
      {"a.kbm", "0\n0\n200", "a.kbm:3: the last key must be a whole number from 0 to 127"},
      {"a.scl", "x\n1\n7\\12", "a.scl:3: a pitch must be a number"},
      {"a.ascl", "x\n1\n2\n! @ABL REFERENCE_PITCH 3 1 440", "a.ascl:4: the reference's note must"},
      {"a.mid", "nonsense", "a.mid: byte 0"}};
  for (const auto& [name, text, reason] : cases) {
    const Files files{{name, text}};
    EXPECT_THAT([&] { playFiles(files, 1); },
                testing::ThrowsMessage<ScoreError>(HasSubstr(reason)));
  }
}

}  // namespace
}  // namespace polebank::test
