#include <gmock/gmock.h>
#include <sndfile.h>

#include <algorithm>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"
#include "tests/support/scsynth.h"
#include "tests/support/sound_files.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class OscScores : public testing::Test {
 protected:
  /// /d_load of a file with that SynthDef.
  [[nodiscard]] Cue load(const std::string& name, const std::string& text) const {
    return {0, {"/d_load", {folder.write(name + ".scsyndef", fileOf(synthDefOf(name, text)))}}};
  }

  static Cue start(double seconds, const std::string& name, std::int64_t id) {
    return {seconds, {"/s_new", {name, id, std::int64_t{1}, std::int64_t{0}}}};
  }

  [[nodiscard]] std::string write(const std::vector<Cue>& cues, double seconds) const {
    return folder.write("a.osc", scoreFileOf(cues, seconds));
  }

  [[nodiscard]] Outcome render(const std::string& score, const Words& options = {}) const {
    return run(Words{kPolebank, "render", score, "-o", sound} + options);
  }

  /// With -N, and with none of the user's SynthDefs.
  [[nodiscard]] Outcome offline(const Words& program, const Words& words) const {
    return run(program + Words{"-o", "2", "-N"} + words, {"XDG_DATA_HOME=" + folder / "data"});
  }

  Words ours{kPolebank, "scsynth"};
  Folder folder;
  std::string sound = folder / "a.wav";
};

constexpr const char* kLevel = "Out.ar(0, K2A.ar(\\level.kr(0.25)))";

TEST_F(OscScores, PlayAsOnScsynthAtAnyBlockSize) {
  std::vector<Cue> cues{load("level", kLevel), start(0, "level", 1000)};
  for (int i = 1; i < 40; ++i) {
    cues.push_back({i * 0.00731, {"/n_set", {std::int64_t{1000}, "level", 0.02F * (i % 7 * 1.F)}}});
  }
  const Take theirs = onScsynth(cues, 0.3);
  for (const char* block : {"1", "37", "1024"}) {
    const Outcome outcome = render(write(cues, 0.3), {"--block", block, "--seconds", "0.3"});
    EXPECT_EQ(outcome.output + outcome.errors, "");
    EXPECT_LT(largestDifference(readWav(sound).left(), theirs.channels[0]), 1e-6) << block;
  }
}

TEST_F(OscScores, GoOnPastWhatScsynthWouldRefuseToo) {
  const Cue freeNothing{0.01, {"/n_free", {std::int64_t{7}}}};
  const Outcome outcome =
      render(write({load("unused", "Out.ar(0, Theremin.ar(1))"), load("level", kLevel), freeNothing,
                    freeNothing, start(0.02, "level", 1000)},
                   0.1));
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.errors, AllOf(HasSubstr("a.osc: at 0.01 s: /n_free: there is no node 7"),
                                    HasSubstr("Theremin")));
  EXPECT_EQ(std::ranges::count(outcome.errors, '\n'), 2);
  EXPECT_FLOAT_EQ(readWav(sound).left().back(), 0.25F);
}

TEST_F(OscScores, FailWhenASoundWouldBeMissing) {
  const Outcome outcome =
      render(write({load("odd", "Out.ar(0, Theremin.ar(1))"), start(0.5, "odd", 1000)}, 1));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors.substr(outcome.errors.find("at 0.5 s")), HasSubstr("Theremin"));
  EXPECT_FALSE(std::filesystem::exists(sound));
}

std::tuple<sf_count_t, int, int, int> shapeOf(const std::string& path) {
  SF_INFO info{};
  sf_close(sf_open(path.c_str(), SFM_READ, &info));
  return {info.frames, info.samplerate, info.channels, info.format};
}

TEST_F(OscScores, HaveScsynthsLengthAndFormat) {
  for (const auto& [seconds, format] :
       std::vector<std::tuple<double, Words>>{{0, {"48000", "WAV", "float"}},
                                              {1, {"48000", "aiff", "int24"}},
                                              {128.0 / 48'000, {"48000", "NeXT", "mulaw"}},
                                              {0.37, {"44100.0", "FLAC", "int16"}},
                                              {0.5, {"32768", "W64", "double"}},
                                              {0.1, {"22050", "SD2", "int16"}},
                                              {0.2, {"96000", "CAF", "int32"}}}) {
    const Words words =
        Words{write({load("a", kLevel), start(0, "a", 9)}, seconds), "_", sound} + format;
    ASSERT_EQ(offline({"scsynth"}, words).status, 0);
    const auto theirs = shapeOf(sound);
    std::filesystem::remove(sound);
    std::filesystem::remove(folder / "._a.wav");
    EXPECT_EQ(offline(ours, words).output, "");
    EXPECT_EQ(shapeOf(sound), theirs) << format[1];
  }
  EXPECT_THAT(offline(ours, {write({}, 1), "_", sound, "48000", "FLAC", "float"}).output,
              HasSubstr("ERROR: a file of the format 'FLAC' cannot hold"));
}

TEST_F(OscScores, HearTheInputFileAfterTheOutputs) {
  Samples ramp(1'000);
  for (std::size_t i = 0; i < ramp.size(); ++i) ramp[i] = static_cast<float>(i) / 2'000;
  const Words words{write({load("a", "Out.ar(0, In.ar(2))"), start(0, "a", 9)}, 0.05),
                    writeSound(folder / "in.wav", ramp),
                    sound,
                    "48000",
                    "WAV",
                    "float"};
  EXPECT_EQ(offline(ours, words).output, "");
  const Samples left = readWav(sound).left();
  ramp.resize(left.size());
  EXPECT_EQ(left, ramp);
}

TEST_F(OscScores, InScsynthsPlaceAreWrittenThoughASoundIsMissing) {
  const std::string score = write({load("odd", "Out.ar(0, Theremin.ar(1))"), load("a", kLevel),
                                   start(0, "odd", 8), start(0, "a", 9)},
                                  0.1);
  const Outcome outcome = offline(ours, {score, "_", sound, "48000", "WAV", "float"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output, testing::ContainsRegex("ERROR: [^\n]*Theremin"));
  EXPECT_FLOAT_EQ(readWav(sound).left().back(), 0.25F);
}

TEST_F(OscScores, FindTheStoredSynthDefs) {
  const std::string stored = "data/SuperCollider/synthdefs/";
  std::filesystem::create_directories(folder / (stored + "deep"));
  folder.write(stored + "deep/a.scsyndef", fileOf(synthDefOf("a", kLevel)));
  folder.write(stored + "odd.scsyndef", fileOf(synthDefOf("odd", "Out.ar(0, Theremin.ar(1))")));
  const Words words{write({start(0, "a", 9)}, 0.1), "_", sound, "48000", "WAV", "float"};
  EXPECT_EQ(offline(ours, words).output, "");
  EXPECT_FLOAT_EQ(readWav(sound).left().back(), 0.25F);
  EXPECT_THAT(offline(ours, words + Words{"-D", "0"}).output, HasSubstr("FAILURE IN SERVER"));

  const Folder other;
  other.write("a.scsyndef", fileOf(synthDefOf("a", "Out.ar(0, K2A.ar(0.5))")));
  other.write("cut.scsyndef", "SCgf");
  const Words path{"env", "SC_SYNTHDEF_PATH=" + folder / "data/SuperCollider:" + other / "."};
  EXPECT_THAT(offline(path + ours, words).output,
              testing::ContainsRegex("WARNING: .*cut.scsyndef"));
  EXPECT_FLOAT_EQ(readWav(sound).left().back(), 0.5F);
}

TEST_F(OscScores, KeepToTheRestrictedPath) {
  const Folder inside;
  const Words words{
      write({load("a", kLevel), start(0, "a", 9)}, 0.1), "_", sound, "48000", "WAV", "float", "-P"};
  EXPECT_THAT(offline(ours, words + Words{inside / "."}).output, HasSubstr("/d_load"));
  EXPECT_EQ(peak(readWav(sound).left()), 0);
  EXPECT_EQ(offline(ours, words + Words{folder / "."}).output, "");
}

TEST_F(OscScores, APoleScorePlaysSynthDefsToo) {
  const std::string def = folder.write("a.scsyndef", fileOf(synthDefOf("a", kLevel)));
  // A rehearsal has ended the first Synth by the time of the second.
  const std::string notes = "/s_new a 8 0 0\n@0.1 /s_new a 9 3 8 level 0.5\n@0.2 /quit\n";
  const std::string loading = "/d_load \"" + def + "\"\n" + notes;
  for (const Words& files :
       {Words{folder.write("a.pole", loading)}, {folder.write("b.pole", notes), def}}) {
    const Outcome outcome = run(Words{kPolebank, "render", "-o", sound} + files);
    EXPECT_EQ(outcome.errors, "");
    const Samples left = readWav(sound).left();
    EXPECT_EQ(std::tuple(left.size(), left.at(4'799), left.at(4'800)),
              std::tuple(9'600U, 0.25F, 0.75F));
  }
}

TEST_F(OscScores, AServerReloadsAFileThatLoadsSynthDefs) {
  const std::string def = folder.write("a.scsyndef", fileOf(synthDefOf("a", kLevel)));
  LiveServer server({"--audio", "none", folder.write("a.pole", "/d_load \"" + def + "\"")});
  folder.write("a.scsyndef", fileOf(synthDefOf("a", "Out.ar(0, K2A.ar(0.5))")));
  server.process().signal(SIGHUP);
  ASSERT_TRUE(
      eventually([&] { return server.process().errors().find("reloaded") != std::string::npos; }));
  EXPECT_EQ(server.polectl({"send", "/sync", "1"}).status, 0);
  server.oscsend({"/s_new", "siii", "a", "9", "0", "0"});
  server.playFor(0.1);
  EXPECT_FLOAT_EQ(peak(server.quit().left()), 0.5F);
}

TEST_F(OscScores, AreCheckedWithoutBeingPlayed) {
  const Cue after{0.5, {"/s_new", {"a", std::int64_t{10}, std::int64_t{3}, std::int64_t{9}}}};
  const Outcome good =
      run({kPolebank, "check", write({load("a", kLevel), start(0, "a", 9), after}, 2)});
  EXPECT_EQ(good.output + good.errors, "ok: 4 messages over 2 seconds\n");
  const Outcome bad =
      run({kPolebank, "check",
           write({load("odd", "Out.ar(0, Theremin.ar(1))"), start(0.5, "odd", 9)}, 1)});
  EXPECT_EQ(bad.status, 1);
  EXPECT_THAT(bad.errors, testing::ContainsRegex("at 0.5 s: .*Theremin"));
}

TEST(Check, SaysWhetherEachSynthDefWillRun) {
  const Folder folder;
  const auto file = [&](const std::string& name, const std::string& text) {
    return folder.write(name + ".scsyndef", fileOf(synthDefOf(name, text), 1));
  };
  EXPECT_EQ(run({kPolebank, "check", file("good", kLevel)}).status, 0);
  EXPECT_THAT(run({kPolebank, "check", folder / "."}).output, HasSubstr("'good' will run"));
  const Outcome outcome = run({kPolebank, "check", file("odd", "Out.ar(0, Theremin.ar(1))"),
                               file("vast", "Out.ar(0, DelayN.ar(In.ar(0), 1e6, In.kr(0)))"),
                               folder.write("cut.scsyndef", "SCgf"), folder / "good.scsyndef"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output,
              AllOf(HasSubstr("the SynthDef 'good' will run"), Not(HasSubstr("odd"))));
  EXPECT_THAT(outcome.errors,
              AllOf(HasSubstr("Theremin"), HasSubstr("'vast'"), HasSubstr("cut.scsyndef: ")));
}

TEST(Check, WarnsOfASamplesFolderThatIsMissing) {
  const Folder folder;
  const Outcome outcome =
      run({kPolebank, "check", folder.write("a.pole", ""), "--samples", folder / "absent"});
  EXPECT_THAT(outcome.errors, AllOf(HasSubstr("warning"), HasSubstr("absent")));
  EXPECT_THAT(outcome.output, HasSubstr("with warnings"));
}

TEST(Docs, TheListOfUgensIsWhatTheProgramPrints) {
  const std::string list = run({kPolebank, "ugens", "--markdown"}).output;
  EXPECT_THAT(list, AllOf(HasSubstr("| `SinOsc` | ar kr |"), HasSubstr("`midicps`")));
  EXPECT_TRUE(readFile(sourceFile("docs/ugens.md")).ends_with(list)) << "run ./dev docs";
  EXPECT_THAT(run({kPolebank, "ugens", "SinOs"}).errors, HasSubstr("did you mean 'SinOsc'"));
}

}  // namespace
}  // namespace polebank::test
