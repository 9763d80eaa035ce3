#include "protocol/pole/key_name.h"

#include <gmock/gmock.h>

#include "protocol/pole/line.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

TEST(KeyNames, CountFromMiddleCAsSixty) {
  for (const auto& [name, key] : {std::pair{"C4", 60},
                                  {"a4", 69},
                                  {"F#3", 54},
                                  {"Bb3", 58},
                                  {"bb3", 58},
                                  {"b3", 59},
                                  {"Cb4", 59},
                                  {"B#3", 60},
                                  {"C-1", 0},
                                  {"G9", 127},
                                  {"F##2", 43},
                                  {"Cs4", 61},
                                  {"E\u266d4", 63}}) {
    EXPECT_EQ(parseKeyName(name), key) << name;
  }
  for (const char* name : {"", "C", "C#", "H4", " 4", "C4.5", "C4x", "C###4", "C+4", "C999"}) {
    EXPECT_EQ(parseKeyName(name), std::nullopt) << name;
  }
}

TEST(KeyNames, TheirSharpStartsNoCommentThoughAnyOtherDoes) {
  const auto wordsOf = [](const char* line) {
    return parseLine(line).value_or(PoleLine{}).message.arguments;
  };
  using Words = std::vector<Argument>;
  EXPECT_EQ(wordsOf("/a F#3 f##-1 # C#4"), (Words{"F#3", "f##-1"}));
  EXPECT_EQ(wordsOf("/a /midi/1/note/F#3 b"), (Words{"/midi/1/note/F#3", "b"}));
  for (const char* line : {"/a F #3", "/a F# 3", "/a F#third"})
    EXPECT_EQ(wordsOf(line), Words{"F"}) << line;
  EXPECT_EQ(wordsOf("/a F#3#4"), Words{"F#3"});
  EXPECT_EQ(wordsOf("/a /x/f#3"), Words{"/x/f"});
}

TEST(KeyNames, PlayWhereverAKeyIsTaken) {
  const std::string patch = "/new /k instrument\n/connect /k/note/key /k/out/left 0.0078125\n";
  for (const char* lines :
       {"/note /k F#3 1", "/map /b /k Gb3\n/b 1", "/map /midi/1/note/C#4 /k F#3\n/midi 144 61 9"}) {
    EXPECT_EQ(render(patch + lines, 8).left().back() * 128, 54) << lines;
  }
  Studio studio;
  studio.send(patch);
  EXPECT_THAT(studio.refusalOf("/note /k C# 1"), testing::HasSubstr("with its octave"));
}

}  // namespace
}  // namespace polebank::test
