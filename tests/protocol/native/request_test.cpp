#include "protocol/native/request.h"

#include <gmock/gmock.h>

#include "protocol/native/presets.h"
#include "protocol/native/readback.h"
#include "protocol/pole/line.h"
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::HasSubstr;

std::string dumpOf(Studio& studio) {
  return dumpPatch(studio.engine().controller().patch());
}

std::string get(Studio& studio, const std::string& path) {
  Controller& controller = studio.engine().controller();
  controller.seek(studio.engine().nextFrame());
  std::string text;
  for (const Message& answer : readValues(path, controller)) text += formatMessage(answer) + ";";
  return text;
}

TEST(Refusals, NameTheCauseAndChangeNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"/conect /a /b", "did you mean '/connect'?"},
      {"/new /lead/x lader", "no unit type 'lader'; did you mean 'ladder'?"},
      {"/new /lead/x ladder cutof 3", "did you mean 'cutoff'?"},
      {"/new /lead/x saw quality bets", "did you mean 'best'?"},
      {"/new /lead/x saw freq", "the value of freq is missing"},
      {"/new /lead/x saw freq high", "freq must be a number, not 'high'"},
      {"/new /lead/x saw freq 1 FREQ 2", "given twice"},
      {"/new /lead/x saw amp 0,5", "decimal point"},
      {"/new /lead/x saw freq nan", "finite"},
      {"/new /lead/x delay time 3", "add 'max 3'"},
      {"/new /lead/x delay max 1e6", "from 0.001 to 600"},
      {"/new /lead/x delay max 600", "limit of 2048 MiB"},
      {"/new /lead/x control min 1", "min and max are both 1"},
      {"/new /lead/x control curve exp", "one side of zero"},
      {"/new /lead/x out", "already"},
      {"/new /lead/osc saw", "/lead/osc exists already"},
      {"/new /laed/x saw", "did you mean 'lead'?"},
      {"/new /lead/a* saw", "only ASCII letters"},
      {"/new /lead/" + std::string(65, 'a') + " saw", "limit of 64"},
      {"/new /osc saw", "write '/main/osc saw'"},
      {"/new /a/b/c/d saw", "more parts"},
      {"/new /a/b instrument", "one part"},
      {"/new /lead instrument", "exists already"},
      {"/new /midi instrument", "kept for MIDI"},
      {"/new /i instrument voices 0", "from 1 to 8192"},
      {"/new /i instrument voices 2.5", "whole number"},
      {"/new /i instrument voice 2", "did you mean 'voices'?"},
      {"/new /i instrument preset bas", "did you mean 'bass'?"},
      {"/new /lead instrument preset bass", "exists already"},
      {"/free /main", "always exists"},
      {"/free /lead/out", "built in"},
      {"/free /lead/osc/freq", "is a port"},
      {"/free /lead/osc -1", "the fade time must be from 0"},
      {"/connect /lead/osc", "TO is missing from /connect FROM TO"},
      {"/connect /lead/osc /lead/env", "no input 'in'; choose from gate, attack"},
      {"/connect /lead/note/pich /lead/vcf", "did you mean 'pitch'?"},
      {"/connect /lead /main/out", "is an instrument"},
      {"/connect /lead/osc /lead/amp inf", "finite"},
      {"/connect /lead/osc /lead/amp 1 1 1", "one argument too many"},
      {"/disconnect /lead/osc /lead/amp", "is not connected"},
      {"/lead/vcf/cutof 3", "did you mean 'cutoff'?"},
      {"/lead/vfc/cutoff 3", "did you mean 'vcf'?"},
      {"/lead/vcf 3", "is not a control"},
      {"/lead/vcf/cutoff", "VALUE is missing"},
      {"/lead/vcf/cutoff \"3\"", "given as text"},
      {"/lead/vcf/cutoff 1e10", "from -1e+09 to 1e+09"},
      {"/lead/vcf/cutoff 1e999", "finite"},
      {"/lead/vcf/cutoff 3 1 expo", "did you mean 'exp'?"},
      {"/lead/vcf/model 1", "fixed when the node is made"},
      {"/lead/vcf/{cutoff,pitch} 3 1 exp", "as /lead/vcf/pitch would from 0 to 3"},
      {"/lead/x*/freq 3", "matches no input"},
      {"/lead/[a/freq 3", "'[' without its ']'"},
      {"/" + std::string(300, '*') + "/a/b 3", "limit of 256"},
      {"/note lead 60 1", "did you mean '/lead'?"},
      {"/note /main 60 1", "always on"},
      {"/note /lead/osc 60 1", "did you mean '/lead'?"},
      {"/note /lead 60 100", "velocity must be from 0 to 1, not 100"},
      {"/note /lead 1000 1", "key must be from -128 to 255"},
      {"/note /lead 60 1 -1", "length must be from 0"},
      {"/note 60 1", "INSTRUMENT must be text, not 60"},
      {"/get /lead/osc/frq", "did you mean 'freq'?"},
      {"/subscribe 70000", "PORT must be from 1 to 65535"},
      {R"(/note "/a\x0a\x1b[2J\xff" 1 1)", R"('a\x0a\x1b[2J\xff')"},
  };
  const std::string playing = exampleVoice(16) + "/note /lead 60 1";
  Studio studio;
  studio.send(playing);
  const std::string before = dumpOf(studio);
  for (const auto& [line, reason] : cases) {
    EXPECT_THAT(studio.refusalOf(line), HasSubstr(reason)) << line;
    ASSERT_EQ(dumpOf(studio), before) << line;
  }
  EXPECT_EQ(largestDifference(studio.play(2'000).left(), render(playing, 2'000).left()), 0);
}

TEST(Limits, InstrumentsAndNodesAreRefusedPastThemAndFreedByClear) {
  Studio studio;
  std::string patch;
  for (std::size_t i = 1; i < limits::kMaxInstruments; ++i) {
    patch += fmt::format("/new /i{} instrument voices 1\n", i);
  }
  studio.send(patch);
  EXPECT_THAT(studio.refusalOf("/new /more instrument"), HasSubstr("limit of 1024 instruments"));

  patch = "/clear\n";
  for (std::size_t i = 2; i < limits::kMaxNodes - 5; ++i) {
    patch += fmt::format("/new /main/n{} vca\n", i);
  }
  studio.send(patch);
  EXPECT_THAT(studio.refusalOf("/new /half instrument preset pad"),
              HasSubstr("limit of 50000 nodes"));
  EXPECT_THAT(dumpOf(studio), testing::Not(HasSubstr("/half")));
}

TEST(Patterns, SetEveryMatchAndNeverCrossASlash) {
  Studio studio;
  studio.send(R"(
    /new /main/osc1 saw
    /new /main/osc2 pulse
    /new /main/lfo lfo
    /new /main/knob control
    /main/osc*/freq 100
    /*/* 7)");
  EXPECT_EQ(get(studio, "/*/*/freq"), "/main/lfo/freq 1;/main/osc1/freq 100;/main/osc2/freq 100;");
  EXPECT_EQ(get(studio, "/main/knob"), "/main/knob 7;");
}

TEST(Get, ReadsARampWhereItStandsAndSettingsByName) {
  Studio studio;
  studio.send("/new /main/osc SAW Quality BEST freq 100\n/main/osc/freq 200 1 LIN");
  studio.playSeconds(0.25);
  EXPECT_EQ(get(studio, "/main/osc/freq"), "/main/osc/freq 125;");
  EXPECT_EQ(get(studio, "/main/osc/quality"), "/main/osc/quality best;");
}

TEST(Dump, RebuildsThePatchToTheLastBit) {
  std::string patch = R"(
    /new /main/a vca in 0.1234567890123
    /new /main/b delay max 0.001
    /new /main/gone sine
    /main/b/time 5
    /connect /main/b /main/a 0.5
    /connect /main/a /main/b
    /connect /main/gone /main/a
    /connect /main/b /main/out
    /main/out/pan 0.3
    /free /main/gone
  )";
  std::string notes;
  for (const Preset& preset : presets()) {
    patch += fmt::format("/new /my-{0} instrument preset {0} voices 3\n", preset.name);
    notes += fmt::format("/note /my-{} 50 0.5\n", preset.name);
  }
  Studio first;
  first.send(patch);
  Studio second;
  second.send(dumpOf(first));
  EXPECT_EQ(dumpOf(second), dumpOf(first));
  first.send(notes);
  second.send(notes);
  EXPECT_EQ(largestDifference(first.play(4'800).left(), second.play(4'800).left()), 0);
}

}  // namespace
}  // namespace polebank::test
