#include "protocol/pole/score.h"

#include <gmock/gmock.h>

#include <random>

#include "engine/refusal.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/pole/line.h"

namespace polebank::test {
namespace {

using namespace protocol;

using namespace std::string_literals;
using testing::AllOf;
using testing::HasSubstr;

std::string read(const std::string& bytes) {
  Score score;
  score.add("a.pole", bytes);
  std::string text;
  for (const Score::Event& event : score.events()) {
    text += fmt::format("{} @{} {}\n", event.line, event.seconds, formatMessage(event.message));
  }
  return text;
}

std::string mistakesIn(const std::string& bytes) {
  try {
    Score score;
    score.add("a.pole", bytes);
    checkScore(score, {});
  } catch (const ScoreError& error) {
    return error.what();
  }
  return "";
}

std::string widen(const std::u16string& text, bool isBigEndian) {
  std::string bytes;
  for (const char16_t unit : text) {
    const std::string pair{static_cast<char>(unit >> 8U), static_cast<char>(unit)};
    bytes += isBigEndian ? pair : std::string(pair.rbegin(), pair.rend());
  }
  return bytes;
}

TEST(PoleText, ReadsTimesNumbersTextAndComments) {
  EXPECT_EQ(
      read("# title\n\n@1.5 /a .5 4e3 +2 -7 TRUE false x#y\n/b \"#1\" '2' \"\"\n@ .25 /c 1e-999"),
      "4 @0 /b \"#1\" \"2\" \"\"\n5 @0.25 /c 0\n3 @1.5 /a 0.5 4000 2 -7 1 0 x\n");
}

TEST(PoleText, IsTheSameHoweverAnEditorSavedIt) {
  const std::string clean = read("# caf\u00e9\n/a b -1\n/c\n");
  const std::u16string wide = u"# caf\u00e9\r\n/a b -1\r\n/c\r\n";
  for (const std::string& bytes :
       {"\ufeff# caf\u00e9\n/a b -1\n/c"s, "# caf\u00e9\r/a b -1\r/c\r"s,
        "#\r\n\t/a\tb  -1 \r\n/c\r\n\x1a"s, "#\n/a\u00a0\u201cb\u201d \u22121\n/c"s,
        "# caf\xe9\n/a\xa0\x91"
        "b\x92 \x96"
        "1\n/c"s,
        widen(u"\ufeff" + wide, false), widen(u"\ufeff" + wide, true), widen(wide, false),
        widen(wide, true)}) {
    EXPECT_EQ(read(bytes), clean) << printable(bytes);
  }
}

TEST(PoleText, AnyTextSurvivesBeingWrittenAndRead) {
  const std::vector<std::string> pieces{" ",   "\"",   "'",      "\\",     "#",     "\n",
                                        "\r",  "\xff", "\u201d", "\u00a0", "1",     "-",
                                        "x41", "true", "nan",    "@",      "\u00e9"};
  std::mt19937 random(1);
  for (int i = 0; i < 3'000; ++i) {
    std::string text;
    for (auto count = random() % 5; count > 0; --count) text += pieces[random() % pieces.size()];
    const Message message{"/a", {text, 0.1, std::int64_t{-3}}};
    Score score;
    score.add("a.pole", formatMessage(message));
    ASSERT_EQ(score.events().size(), 1U);
    ASSERT_EQ(score.events()[0].message, message) << formatMessage(message);
  }
}

TEST(PoleText, MistakesNameTheFileTheLineAndTheCause) {
  EXPECT_EQ(mistakesIn("\n\n/new /main/a sau"),
            "a.pole:3: there is no unit type 'sau'; did you mean 'saw'?");
  EXPECT_THAT(mistakesIn("new /a\n@x /b\n@-1 /c\n@1\n/a \"b\n@0,5 /d\n0.5 /e"),
              AllOf(HasSubstr(":1: a line begins with an address or a time; did you mean '/new'?"),
                    HasSubstr(":2: the time after @ must be a number"),
                    HasSubstr(":3: the time after @ must be from 0"),
                    HasSubstr(":4: the time has no message"), HasSubstr(":5: the quotation mark"),
                    HasSubstr("decimal point and no comma"), HasSubstr("did you mean '@0.5'?")));
  EXPECT_EQ(mistakesIn("RIFF\1\0\0\0WAVE"s), "a.pole: this is not a text file");
}

TEST(PoleText, IsCheckedInTheOrderOfTime) {
  EXPECT_EQ(mistakesIn("@2 /main/a 1\n@1 /new /main/a control"), "");
  EXPECT_THAT(mistakesIn("/new /main/a control\n@9 /main/a 1\n@1 /free /main/a"),
              HasSubstr("a.pole:2: /main has no node 'a'"));
}

TEST(PoleText, OnlyTheFirstMistakesAreListed) {
  std::string text;
  for (int i = 0; i < 500; ++i) text += "/nope\n";
  EXPECT_EQ(std::ranges::count(mistakesIn(text), '\n') + 1, ScoreError::kMostMistakes);
}

TEST(Scores, FilesMergeByTimeAndThenInTheOrderGiven) {
  Score score;
  score.add("one", "@1 /a\n/b");
  score.add("two", "/c\n@1 /d");
  std::string order;
  for (const Score::Event& event : score.events()) {
    order += event.message.address + "@" + score.locate(event) + " ";
  }
  EXPECT_EQ(order, "/b@one:2 /c@two:1 /a@one:1 /d@two:2 ");
}

TEST(Scores, LastUntilTheirNotesAndRampsAreOverOrTheyQuit) {
  const auto lengthOf = [](const char* text) {
    Score score;
    score.add("a.pole", text);
    return checkScore(score, {.rate = 10'000}).frames;
  };
  EXPECT_EQ(lengthOf("/new /i instrument\n@1 /note /i 60 1 2"), 30'000);
  EXPECT_EQ(lengthOf("@1 /main/out/gain 0 4"), 50'000);
  EXPECT_EQ(lengthOf("@1 /main/out/gain 0 4\n@2 /quit\n@3 /clear"), 20'000);
}

}  // namespace
}  // namespace polebank::test
