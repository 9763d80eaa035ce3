#include <gmock/gmock.h>
#include <sndfile.h>

#include <csignal>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Render : public testing::Test {
 protected:
  [[nodiscard]] Words command(const std::string& score) const {
    return {kPolebank, "render", folder.write("a.pole", score), "-o", folder / "a.wav"};
  }

  [[nodiscard]] Wav render(const std::string& score, const Words& options = {}) const {
    const Outcome outcome = run(command(score) + options);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    return readWav(folder / "a.wav");
  }

  Folder folder;
};

constexpr const char* kTone =
    "/new /main/a sine freq 1000 amp 0.5\n/connect /main/a /main/out/left\n";

TEST_F(Render, WritesStereoFloatAndNothingOnAPipe) {
  const Outcome outcome = run(command(kTone) + Words{"--seconds", "0.5"});
  EXPECT_EQ(outcome.output + outcome.errors, "");
  const Wav wav = readWav(folder / "a.wav");
  EXPECT_EQ(std::tuple(wav.rate, wav.subtype, wav.channels.size(), wav.left().size()),
            std::tuple(48'000, SF_FORMAT_FLOAT, 2U, 24'000U));
  EXPECT_NEAR(Spectrum(wav.left(), wav.rate).amplitudeAt(1000), 0.5, 1e-5);
}

TEST_F(Render, TakesOtherFormats) {
  const Wav wav = render(kTone, {"--seconds", "1", "--rate", "44100", "--channels", "4", "--format",
                                 "pcm24", "--simd", simdTargets().back().name()});
  EXPECT_EQ(std::tuple(wav.rate, wav.subtype, wav.channels.size()),
            std::tuple(44'100, SF_FORMAT_PCM_24, 4U));
  EXPECT_NEAR(Spectrum(wav.left(), wav.rate).amplitudeAt(1000), 0.5, 1e-5);
}

TEST_F(Render, TheDemoIsCleanAndTheSameAtEveryBlockSize) {
  const std::string demo = readFile(sourceFile("examples/demo.pole"));
  const Wav reference = render(demo, {"--block", "64", "--rate", "16000"});
  EXPECT_GT(rms(reference.left()), 0.05);
  EXPECT_LT(std::max(peak(reference.left()), peak(reference.right())), 1);
  for (const char* block : {"1", "37", "1024"}) {
    const Wav wav = render(demo, {"--block", block, "--rate", "16000"});
    EXPECT_LT(largestDifference(wav.left(), reference.left()), 1e-5) << block;
    EXPECT_LT(largestDifference(wav.right(), reference.right()), 1e-5) << block;
  }
}

TEST_F(Render, EndsWhenTheSoundHasDiedEchoesIncluded) {
  const std::string note = exampleVoice(1) + "/note /lead 60 1 1\n";
  EXPECT_NEAR(static_cast<double>(render(note).left().size()) / 48'000, 1.45, 0.15);
  const Wav echoed = render(
      note + "/new /main/e delay time 2\n/connect /lead/out /main/e\n/connect /main/e /main/out");
  EXPECT_GT(firstAbove(echoed.left(), 1e-3, 3 * 48'000), 0);
  EXPECT_LT(peak(Sound(echoed.left()).last(100)), 1e-5);
  EXPECT_EQ(render(kTone + std::string("@0.25 /quit")).left().size(), 12'000U);
}

TEST_F(Render, WarnsOfEndlessClippedOrBrokenSound) {
  EXPECT_THAT(run(command("/main/out/left 2") + Words{"--rate", "8000"}).errors,
              AllOf(HasSubstr("still sounding 30 s after"),
                    HasSubstr("240000 samples passed full scale, and were turned down")));
  EXPECT_THAT(run(command("/new /main/a vca in 1 gain 9\n/connect /main/a /main/a")).errors,
              HasSubstr("/main went non-finite and was reset"));
}

TEST_F(Render, AMistakeLateInAScoreLeavesTheOldFileAlone) {
  folder.write("a.wav", "precious");
  const Outcome outcome = run(command(kTone + std::string("@500 /main/a/frq 3")));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.errors,
            folder / "a.pole" + ":3: /main/a has no input 'frq'; did you mean 'freq'?\n");
  EXPECT_EQ(readFile(folder / "a.wav"), "precious");
  EXPECT_THAT(folder.list(), ElementsAre("a.pole", "a.wav"));
}

TEST_F(Render, LeavesNothingWhenInterruptedOrOutOfRoom) {
  Process process(command(exampleVoice(64) + "/note /lead 60 1") +
                  Words{"--seconds", "9000", "--block", "1"});
  ASSERT_TRUE(eventually([&] { return folder.list().size() == 2; }));
  EXPECT_EQ(process.stop(SIGINT), 1);
  EXPECT_THAT(folder.list(), ElementsAre("a.pole"));

  const Outcome outcome = run(Words{"prlimit", "--fsize=100000"} + command(kTone));
  EXPECT_THAT(outcome.errors,
              AllOf(HasSubstr("cannot write"), HasSubstr("a.wav"), HasSubstr("too large")));
  EXPECT_THAT(folder.list(), ElementsAre("a.pole"));
}

TEST_F(Render, RefusesBadPathsAndOptionsByName) {
  const std::string score = folder.write("a.pole", kTone);
  const std::vector<std::pair<Words, const char*>> cases{
      {{folder / "absent.pole", "-o", folder / "a.wav"}, "absent.pole: No such file"},
      {{folder / ".", "-o", folder / "a.wav"}, "cannot be read"},
      {{score, "-o", folder / "absent/a.wav"}, "No such file"},
      {{score, "-o", score}, "would overwrite"},
      {{score, "-o", folder / "a.wav", "--seconds", "-1"}, "--seconds must be from 0"},
      {{score, "-o", folder / "a.wav", "--rate", "7"}, "--rate"},
      {{score, "-o", folder / "a.wav", "--simd", "mmx"}, "no SIMD target 'mmx'"}};
  for (const auto& [words, reason] : cases) {
    const Outcome outcome = run(Words{kPolebank, "render"} + words);
    EXPECT_NE(outcome.status, 0);
    EXPECT_THAT(outcome.errors, HasSubstr(reason));
  }
  EXPECT_THAT(folder.list(), ElementsAre("a.pole"));
}

TEST_F(Render, ShowsProgressOnATerminal) {
  std::string line;
  for (const std::string& word : command(kTone)) line += "'" + word + "' ";
  EXPECT_THAT(run({"script", "-qec", line + "--seconds 1", "/dev/null"}).output,
              HasSubstr("rendering:"));
}

TEST(Check, PassesEveryFileThatWeShipAndFailsABadOne) {
  for (const char* folder : {"presets", "examples"}) {
    for (const auto& entry : std::filesystem::directory_iterator(sourceFile(folder))) {
      if (entry.is_directory()) continue;  // the cookbook has tests of its own
      EXPECT_THAT(run({kPolebank, "check", entry.path()}).output,
                  testing::MatchesRegex("ok: .* seconds\n"))
          << entry;
    }
  }
  const Folder folder;
  const Outcome outcome = run({kPolebank, "check", folder.write("b.pole", "\n/fre /a")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors,
              HasSubstr("b.pole:2: there is no message '/fre'; did you mean '/free'?"));
}

TEST(Check, AndRenderWarnWithTheLineAndGoOn) {
  const Folder folder;
  const std::string file = folder.write("a.pole", "/new /main/a sine\n/main/a/freq 10 000");
  for (const Words& words : {Words{"check", file}, Words{"render", file, "-o", folder / "a.wav"}}) {
    const Outcome outcome = run(Words{kPolebank} + words);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.errors, HasSubstr("warning: " + file + ":2: '10 000' is read as two"));
  }
}

TEST(Units, DescribesOneTypeOrNamesTheNearest) {
  EXPECT_THAT(run({kPolebank, "units", "ladder"}).output,
              AllOf(HasSubstr("cutoff"), HasSubstr("x1")));
  EXPECT_THAT(run({kPolebank, "units", "ladr"}).errors, HasSubstr("did you mean 'ladder'?"));
  EXPECT_EQ(run({kPolebank, "presets", "kick"}).output, readFile(sourceFile("presets/kick.pole")));
}

TEST(Docs, TheUnitReferenceIsWhatTheProgramPrints) {
  EXPECT_THAT(readFile(sourceFile("docs/units.md")),
              testing::EndsWith(run({kPolebank, "units", "--markdown"}).output))
      << "run ./dev docs";
}

TEST_F(Render, TheTutorialsPatchPlays) {
  const std::string page = readFile(sourceFile("docs/tutorial.md"));
  std::string score;
  for (std::size_t start = page.find("```pole\n"); start != std::string::npos;
       start = page.find("```pole\n", start)) {
    start = page.find('\n', start);
    score += page.substr(start, page.find("```", start) - start);
  }
  const double level = peak(render(score).left());
  EXPECT_GT(level, 0.05);
  EXPECT_LT(level, 1);
}

}  // namespace
}  // namespace polebank::test
