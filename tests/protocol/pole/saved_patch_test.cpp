#include "protocol/pole/saved_patch.h"

#include <gmock/gmock.h>

#include "io/files.h"
#include "tests/support/measure.h"
#include "tests/support/random_edits.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::HasSubstr;
using testing::ThrowsMessage;

std::string formatOneSample() {
  return io::readBytes(POLEBANK_SOURCE_DIR "/tests/protocol/format-1.pole");
}

std::string dumpAfter(const std::string& text) {
  Studio studio;
  studio.send(text);
  return studio.router().dump();
}

// The sample is never to be changed: files like it are on users' disks.
TEST(SavedPatch, FormatOneAlwaysLoadsAndPlays) {
  Studio studio;
  studio.send(formatOneSample() + "/midi 145 63 127\n/midi 176 74 127\n/xy 0 0.5");
  const Take take = studio.playSeconds(1);
  EXPECT_NEAR(Spectrum(take.left(), 48'000).strongestHertz(), 523.25, 0.01);
  EXPECT_THAT(studio.router().dump(),
              testing::AllOf(HasSubstr("ladder cutoff 8000 q 4"), HasSubstr("control value 1 "),
                             HasSubstr("/load \"verse 2\"")));
}

TEST(SavedPatch, ANewerFormatIsRefusedByName) {
  EXPECT_THAT([] { Score().add("a.pole", "\xef\xbb\xbf# Polebank format 2\r\n/what 'ever"); },
              ThrowsMessage<NewerVersion>(HasSubstr("a.pole was saved in format 2 by a newer")));
}

TEST(SavedPatch, IsRefusedWhereverItIsCutShort) {
  const std::string whole = formatOneSample();
  for (std::size_t size = whole.find('\n'); size < whole.size() - 1; size += 7) {
    EXPECT_THAT([&] { Score().add("a.pole", whole.substr(0, size)); },
                ThrowsMessage<ScoreError>(HasSubstr("cut short")))
        << size;
  }
}

TEST(SavedPatch, AnyPatchComesBackTheSame) {
  Studio studio;
  RandomEdits edits(3);
  for (int i = 1; i <= 1'000; ++i) {
    try {
      studio.send(edits.next());
    } catch (const Refusal&) {
      continue;
    }
    if (i % 50 != 0) continue;
    const std::string dump = studio.router().dump();
    ASSERT_EQ(dumpAfter(asSavedPatch(dump)), dump);
  }
}

TEST(SavedPatch, LeavesOutAButtonThatCouldNotBeReadBack) {
  EXPECT_EQ(dumpAfter("/new /main/a sine\n/map /b /get /main/a/freq\n/free /main/a"), "");
}

TEST(SavedPatch, KeepsTheDrumsOnTheirChannelWhenThereIsNoPatch) {
  const std::string keysAndDrums = "/midi 144 60 100\n/midi 153 36 100\n";
  const std::string saved = asSavedPatch(dumpAfter("/midi 144 60 100"));
  EXPECT_EQ(render(saved + keysAndDrums, 2'000).left(), render(keysAndDrums, 2'000).left());
}

TEST(PatchNames, AreNeverPaths) {
  EXPECT_EQ(checkPatchName("Verse 2.pole"), "Verse 2");
  EXPECT_EQ(checkPatchName(std::int64_t{3}), "3");
  for (const std::string name : {"../a", "/etc/a", "a/b", "a\\b", "..", ".hidden", "~"}) {
    EXPECT_THAT([&] { checkPatchName(name); }, ThrowsMessage<Refusal>(HasSubstr("is a path")));
  }
  for (const std::string& name : {std::string(), std::string("a\nb"), std::string(65, 'a')}) {
    EXPECT_THAT([&] { checkPatchName(name); }, ThrowsMessage<Refusal>(HasSubstr("64 bytes")));
  }
}

}  // namespace
}  // namespace polebank::test
