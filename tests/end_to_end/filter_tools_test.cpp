#include <gmock/gmock.h>

#include <filesystem>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

TEST(FilterTools, FitEqPrintsAPatchThatRenders) {
  const Folder folder;
  const std::string table =
      folder.write("a.csv", "Hz;dB\n250;0\n500;1,5\n1000;6\n2000;1,5\n4000;0\n");
  const Outcome fit = run({kPolebank, "fit-eq", table, "--sections", "1", "--no-refine", "--name",
                           "room", "--plot", folder / "fit.svg"});
  ASSERT_EQ(fit.status, 0) << fit.errors;
  EXPECT_THAT(readFile(folder / "fit.svg"), HasSubstr("error"));

  const std::string tone = "/new /main/s sine freq 1000 amp 0.1\n/connect /main/s /main/room\n";
  const Outcome render = run({kPolebank, "render", folder.write("a.pole", fit.output + tone),
                              "--seconds", "0.5", "-o", folder / "a.wav"});
  ASSERT_EQ(render.status, 0) << render.errors;
  const Wav wav = readWav(folder / "a.wav");
  EXPECT_NEAR(decibels(Spectrum(wav.left(), wav.rate).amplitudeAt(1000) / 0.1), 6, 0.75);

  const Outcome refused = run({kPolebank, "fit-eq", folder.write("b.txt", "20 1\n40 x\n")});
  EXPECT_EQ(refused.status, 1);
  EXPECT_EQ(refused.output, "");
  EXPECT_THAT(refused.errors, HasSubstr("b.txt: line 2"));
}

TEST(FilterTools, FitEqWarnsOnStandardErrorAndPrintsNoPatchThatFailed) {
  const Folder folder;
  const std::string table = folder.write("a.txt", "19 ?\n20 0\n200 9\n2000 -9\n4000 9\n20000 0\n");
  const Outcome warned = run({"sh", "-c", R"("$0" fit-eq - --sections 1 <"$1")", kPolebank, table});
  EXPECT_EQ(warned.status, 0);
  EXPECT_THAT(warned.errors, HasSubstr("warning: the fit is poor"));
  EXPECT_THAT(warned.output, HasSubstr("# Warning: left out 1 of 6 rows"));

  const Outcome failed = run({kPolebank, "fit-eq", table, "--sections", "1", "--max-error", "1",
                              "--plot", folder / "fit.svg"});
  EXPECT_EQ(failed.status, 1);
  EXPECT_EQ(failed.output, "");
  EXPECT_THAT(failed.errors, HasSubstr("the fit failed"));
  EXPECT_THAT(readFile(folder / "fit.svg"), HasSubstr("error"));
}

TEST(FilterTools, EachPlotIsDrawnWithItsNames) {
  const Folder folder;
  for (const auto& [words, name] : std::vector<std::pair<Words, std::string>>{
           {{"response", "eq", "gain", "-6", "--each", "q", "1", "4", "--phase"}, "q 4"},
           {{"q", "resonator", "bandwidth", "50"}, "bandwidth 50"},
           {{"locus", "svf", "q", "3", "--in", "tuning", "--axes", "q"}, "cutoff from 10"},
           {{"locus", "--equation", "z^2 + k", "--to", "2", "--method", "taubin"},
            "k from 0 to 2"}}) {
    const Outcome outcome = run(Words{kPolebank, "plot"} + words + Words{"-o", folder / "a.svg"});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(readFile(folder / "a.svg"), HasSubstr(name));
  }
}

TEST(FilterTools, AreFoundThroughALinkAndKeepTheirHelpAndStatuses) {
  const Folder folder;
  const std::string link = folder / "synth";
  std::filesystem::create_symlink(kPolebank, link);
  const Outcome help = run({link, "plot", "locus", "--help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.output, HasSubstr("polebank plot locus [OPTIONS]"));

  const Outcome mistyped = run({link, "fit-eq", "a.txt", "--algorithm", "best"});
  EXPECT_EQ(mistyped.status, run({link, "serve", "--audio", "best"}).status);
  EXPECT_THAT(mistyped.errors, HasSubstr("--algorithm"));

  // A file may have a command's name.
  EXPECT_THAT(run({link, "check", "plot"}).errors, HasSubstr("cannot open plot"));
}

}  // namespace
}  // namespace polebank::test
