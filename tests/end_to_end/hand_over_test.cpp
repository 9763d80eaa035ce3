#include <gmock/gmock.h>

#include <filesystem>

#include "tests/end_to_end/live_server.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(HandOver, TheServerLoadsNoGraphicsLibrary) {
  const Outcome libraries = run({"ldd", kPolebank});
  ASSERT_THAT(libraries.output, HasSubstr("libsndfile")) << libraries.errors;
  for (const char* name : {"libcairo", "libfontconfig", "libfreetype"}) {
    EXPECT_THAT(libraries.output, Not(HasSubstr(name)));
  }
}

TEST(HandOver, SaysHowToGetTheProgramThatIsMissing) {
  const Folder folder;
  const std::string alone = folder / "polebank";
  std::filesystem::copy_file(kPolebank, alone);
  for (const Words& words : {Words{"plot", "q", "ladder", "-o", "a.png"}, {"fit-eq", "-"}}) {
    const Outcome outcome = run(Words{alone} + words);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, HasSubstr("need the program polebank-analysis"));
    EXPECT_THAT(outcome.errors, HasSubstr("./dev build"));
  }
  // The man page is made of each command's help, in a build without cairo too.
  const Outcome help = run({alone, "plot", "--help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.output, HasSubstr("polebank-analysis"));
}

TEST(HandOver, NamesAProgramThatCannotRun) {
  const Folder folder;
  std::filesystem::copy_file(kPolebank, folder / "polebank");
  folder.write("polebank-analysis", "not executable");
  const Outcome outcome = run({folder / "polebank", "plot", "--help"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, HasSubstr("polebank-analysis: Permission denied"));
}

}  // namespace
}  // namespace polebank::test
