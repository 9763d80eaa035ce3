// What `check` says of files as people write them.
#include "protocol/playback/rehearsal.h"

#include <gmock/gmock.h>

#include "protocol/native/presets.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

/// The lines are a.pole, after a file that makes some nodes for them.
std::vector<std::string> warningsAbout(const std::string& lines) {
  Score score;
  score.add("nodes.pole", "/new /main/t sine\n/new /main/l lfo\n/new /pad instrument preset pad");
  score.add("a.pole", lines);
  std::vector<std::string> warnings;
  checkScore(score, {.rate = 8'000}, [&](const std::string& each) { warnings.push_back(each); });
  return warnings;
}

std::string causeOfRefusing(const std::string& line) {
  try {
    warningsAbout(line);
  } catch (const ScoreError& error) {
    return error.what();
  }
  return "";
}

TEST(Rehearsal, NamesTheRealCauseOfAMistake) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"// it's a 'comment", "a comment begins with '#', not '//'"},
      {"//comment", "not '//'"},
      {"/* comment */", "not '/*'"},
      {"; comment", "not ';'"},
      {"-- comment", "not '--'"},
      {"/main/t/freq 440 // Hz", "not '//'"},
      {"/main/t/freq 440 0.5 ;", "needs no ';'"},
      {"/connect /main/t /main/out;", "needs no ';'"},
      {"/new /main/a sine freq=440", "no '='"},
      {"/new /main/a sine freq = 440", "no '='"},
      {"/new /main/a sine freq: 440", "no ':'"},
      {"/main/t/freq=440", "no '='"},
      {"/main/t/freq 440, 0.5", "no commas"},
      {"/main/t/freq, 440", "no commas"},
      {"/note /pad 60,0.8,1", "no commas"},
      {"/main/t/freq 440,5", "decimal point"},
      {"/main/t/freq 440Hz", "leave out the unit"},
      {"/connect /main/t -> /main/out", "no arrow"},
      {"/connect /main/t>>/main/out", "no arrow"},
      {R"(["/main/t/freq", 440])", "sclang array"},
      {R"(n.sendMsg("/main/t/freq", 440);)", "sclang array"},
      {R"(/new /main/a sine [\freq, 440])", "sclang array"},
      {"polectl send /main/t/freq 440", "leave out 'polectl'"},
      {"\x1b[32m/clear", "colour code"},
      {"My first patch", "and a comment with '#'"},
      {"/main/l/shape saw", "'shape' is a setting of /main/l, fixed when the node is made"},
      {"/pad/voices 4", "'voices' is a setting of /pad"},
      {"/connect /pad /main/out", "/pad/out/left and /pad/out/right"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(causeOfRefusing(line), AllOf(StartsWith("a.pole:1: "), HasSubstr(cause))) << line;
  }
}

TEST(Rehearsal, SuggestsByMeaningAndMakesNoFarFetchedGuess) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/new /main/a lowpass", "'ladder' or 'svf'?"},
      {"/new /main/a High-Pass", "'svf' or 'ladder'?"},
      {"/new /main/a square", "mean 'pulse'?"},
      {"/new /main/a sawtooth", "mean 'saw'?"},
      {"/new /main/a tri", "mean 'triangle'?"},
      {"/new /main/a ladder resonance 2", "mean 'q'?"},
      {"/new /main/a svf freq 2", "mean 'cutoff'?"},
      {"/main/t/volume 1", "mean 'amp'?"},
      {"/delete /main/t", "mean '/free'?"},
      {"/subscibe 9000", "mean '/subscribe'?"}};
  for (const auto& [line, meant] : cases)
    EXPECT_THAT(causeOfRefusing(line), HasSubstr(meant)) << line;
  for (const char* line :
       {"/new /main/a flanger", "/new /main/a soup", "/lamp 120", "/swing on", "/organ/a/b 1"}) {
    EXPECT_THAT(causeOfRefusing(line),
                AllOf(HasSubstr("there is no"), testing::Not(HasSubstr("did you mean"))))
        << line;
  }
}

TEST(Rehearsal, WarnsOfWhatPlaysButNotAsItWasMeant) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/main/t/freq 10 000", "write 10000 without"},
      {"/main/t/freq 1 050 ", "write 1050 without"},
      {"/pad/cutoff 2 500", "write 2500 without"},
      {"/map /f /main/t/freq 5 000", "write 5000 without"},
      {"/connect /main/l /main/t/freq 4 500", "write 4500 without"},
      {"/map /f /pad/cutoff 400 400", "no room to move"},
      {"/map /midi/any/cc/99 /pad/cutoff", "map it as nrpn/N"},
      {"/map /b send /pad/out/gain 0 2 exp", "cannot reach zero"},
      {"/connect /pad/out /main/out", "only the left side"},
      {"/map /fader1, /pad/cutoff", "ends in ','"},
      {"/map /xy1:X /pad/cutoff", "':X' is taken as part of its address"},
      {"/map /xy1:0 /pad/cutoff", "':0' is taken as part of its address"},
      {"/map /1/fader* /pad/cutoff", "not as a pattern"},
      {"/map /midi/1/cc/74:2 /pad/cutoff", "only one number"},
      {"/map /midi/1/cc/74 /pad/cutoff from 0 127", "leave out 'from'"},
      {"/map /b /pad 60 100", "velocity must be from 0 to 1"},
      {"/map /b send /pad/cutof 400", "did you mean 'cutoff'?"},
      {"/map /b /note /pda 60", "did you mean 'pad'?"},
      {"/map /b /main 60", "takes no notes"},
      {"/map /b /new /main/a sau", "did you mean 'saw'?"},
      {"/map /b /new /x instrument preset bas", "did you mean 'bass'?"},
      {"/map /b /connect /main/t /main/out/lft", "did you mean 'left'?"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(warningsAbout(std::string("\n") + line),
                ElementsAre(AllOf(StartsWith("a.pole:2: "), HasSubstr(cause))))
        << line;
  }
  EXPECT_THAT(warningsAbout("/map /f /main/t/freq\n@1 /f 64\n@2 /f 65"),
              ElementsAre(StartsWith("a.pole:2: /f sends 64")));
}

TEST(Rehearsal, HasNoWarningForWhatIsMeant) {
  EXPECT_THAT(warningsAbout(R"(
    /main/t/freq 440 120
    /main/l/freq 2 120
    /midi 144 060 100
    /connect /pad/out/left /main/out/left
    /map "/my fader" /pad/cutoff
    /map /a send /main/later/freq 400
    @1 /new /main/later sine
    @2 /free /main/later
    /map /b send /solo/cutoff 400
    /map /c /new /solo instrument preset lead
    /map /d /load verse
    /map /e /learn /pad/cutoff)"),
              IsEmpty());
  for (const Preset& preset : presets()) {
    EXPECT_THAT(warningsAbout(fmt::format("/new /x instrument preset {}", preset.name)), IsEmpty());
  }
}

TEST(Rehearsal, GivesOnlyTheFirstWarnings) {
  std::string lines;
  for (int i = 1; i <= 500; ++i) lines += fmt::format("/main/t/freq {} 000\n", i);
  const std::vector<std::string> warnings = warningsAbout(lines);
  ASSERT_EQ(warnings.size(), Score::kMostWarnings + 1);
  EXPECT_THAT(warnings.back(), HasSubstr("there are more warnings"));
}

TEST(Rehearsal, WarnsOfAnInstrumentJustWhenItsNotesReallyNeverEnd) {
  const std::string nodes = R"(/new /x instrument
    /new /x/o saw amp 0.3
    /new /x/e adsr release 0.05
    /new /x/f ladder cutoff 400
    /new /x/v vca gain 0
    /connect /x/o /x/f
    /connect /x/f /x/v
    /connect /x/v /x/out
    /note /x 57 1 0.05
  )";
  const std::string gate = "/connect /x/note/gate /x/e/gate\n";
  const std::string amplifier = gate + "/connect /x/e /x/v/gain\n";
  int endless = 0;
  for (const std::string& cables :
       {gate + "/x/v/gain 1\n/connect /x/e /x/f/pitch 36", amplifier + "/x/v/gain 0.1",
        amplifier + "/connect /x/f /x/out/right", amplifier + "/x/e/gate 1",
        amplifier + "/connect /x/note/velocity /x/v/gain", amplifier, std::string("/x/v/gain 1"),
        gate + "/x/v/gain 1\n/x/o/amp 0\n/connect /x/e /x/o/amp",
        gate + "/x/v/gain 1\n/x/out/gain 0\n/connect /x/e /x/out/gain",
        amplifier + "/connect /x/v /x/f 0.1", amplifier + "/connect /x/f /x/out 0"}) {
    Studio studio({.rate = 8'000});
    studio.send(nodes + cables);
    studio.playSeconds(2);
    endless += studio.voices();
    if (studio.voices() == 0) {
      EXPECT_THAT(warningsAbout(nodes + cables), IsEmpty()) << cables;
    } else {
      EXPECT_THAT(warningsAbout(nodes + cables),
                  ElementsAre(StartsWith("a.pole:1: the notes of /x can never end")))
          << cables;
    }
  }
  EXPECT_EQ(endless, 5);
}

TEST(LiveWarnings, GoToTheSenderOfTheMessageWhichIsStillCarriedOut) {
  SimulatedServer server("/map /old, /main/out/pan");
  server.send("/map /f, /main/out/pan");
  EXPECT_THAT(server.takeReplies(), ElementsAre(StartsWith("/warning \"the map of '/f,'")));
  EXPECT_THAT(server.dispatcher().dump(), AllOf(HasSubstr("/map /f, "), HasSubstr("/map /old, ")));
}

}  // namespace
}  // namespace polebank::test
