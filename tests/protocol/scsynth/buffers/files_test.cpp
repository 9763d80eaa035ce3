// Who may write which file, and what is in it.
#include <sys/stat.h>

#include <limits>

#include "io/local_disk.h"
#include "io/sound_writer.h"
#include "protocol/native/rehearsal_disk.h"
#include "tests/protocol/scsynth/buffers/buffer_server.h"
#include "tests/protocol/scsynth/buffers/full_disk.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::FloatNear;
using testing::HasSubstr;
using testing::Pointwise;
using testing::StartsWith;

class BufferFiles : public BufferServer {
 protected:
  BufferFiles() { expectDone({"/b_alloc 0 4", "/b_setn 0 0 4 0.25 -0.5 2 -2"}); }

  void expectRefused(const std::string& name, const std::string& cause,
                     const std::string& header = "wav") {
    for (const int staysOpen : {0, 1}) {
      EXPECT_THAT(answerTo(fmt::format("/b_write 0 @{} {} int16 -1 0 {}", name, header, staysOpen)),
                  AllOf(StartsWith("/fail /b_write"), HasSubstr(cause)));
    }
  }

  const Samples held{0.25, -0.5, 2, -2};
};

TEST_F(BufferFiles, AreThoseThatScsynthWrites) {
  std::vector<Cue> cues{{0, messageOf("/b_alloc 0 4")},
                        {0, messageOf("/b_setn 0 0 4 0.25 -0.5 2 -2")}};
  const Lines formats{"aiff int8",  "AIFF int24", "aiff float 2 1", "wav int16",   "WAVE int32 9 2",
                      "wav double", "next float", "ircam int16",    "caf float 0", "w64 float"};
  for (std::size_t i = 0; i < formats.size(); ++i) {
    cues.push_back({0, messageOf(fmt::format("/b_write 0 @theirs{} {}", i, formats[i]))});
    expectDone({fmt::format("/b_write 0 @ours{} {}", i, formats[i])});
  }
  onScsynth(cues, 0.01);
  for (std::size_t i = 0; i < formats.size(); ++i) {
    const std::string ours = folder / fmt::format("ours{}", i);
    const std::string theirs = folder / fmt::format("theirs{}", i);
    EXPECT_EQ(samplesInFile(ours), samplesInFile(theirs)) << formats[i];
    EXPECT_EQ(readFile(ours).substr(0, 4), readFile(theirs).substr(0, 4)) << formats[i];
  }
}

TEST_F(BufferFiles, KeepAnyFloatAndClipTheRest) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  server.sendPacket(encodeMessage(protocol::Message{"/b_set", {0.0F, 3.0F, -kInfinity}}));
  expectDone({"/b_write 0 @a.wav wav float", "/b_allocRead 1 @a.wav",
              "/b_write 0 @a.flac flac int24", "/b_write 0 @a.au next mulaw",
              "/b_write 0 @a.raw raw float"});
  EXPECT_THAT(contentsOf(1), ElementsAre(0.25, -0.5, 2, -kInfinity));
  for (const char* name : {"a.flac", "a.au"}) {
    EXPECT_THAT(samplesInFile(folder / name), Pointwise(FloatNear(0.03), {0.25, -0.5, 1., -1.}));
  }
  EXPECT_EQ(readFile(folder / "a.raw").size(), 16);
}

TEST_F(BufferFiles, ReplaceASoundFileOrAnEmptyOneThroughALinkToo) {
  writeSound(folder / "old.wav", Samples(100));
  std::filesystem::permissions(folder / "old.wav", std::filesystem::perms(0640));
  std::filesystem::create_symlink("old.wav", folder / "link.wav");
  folder.write("empty.wav", "");
  expectDone({"/b_write 0 @link.wav wav float", "/b_write 0 @empty.wav wav float"});
  EXPECT_EQ(samplesInFile(folder / "old.wav"), held);
  EXPECT_EQ(samplesInFile(folder / "empty.wav"), held);
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link.wav"));
  EXPECT_EQ(std::filesystem::status(folder / "old.wav").permissions(),
            std::filesystem::perms(0640));
}

TEST_F(BufferFiles, NeverReplaceAFileOfAnotherKind) {
  for (const char* name : {"text.wav", "notes.txt", "notes"}) folder.write(name, "my words");
  folder.write("wide.wav", std::string("\xff\xfem\0y\0 \0w\0o\0r\0d\0s\0", 18));
  std::filesystem::create_symlink("notes", folder / "link.wav");
  std::filesystem::create_symlink("notes", folder / "link.raw");
  std::filesystem::create_symlink("nothing", folder / "broken.wav");
  std::filesystem::create_directory(folder / "folder.wav");
  ASSERT_EQ(mkfifo((folder / "pipe.wav").c_str(), 0600), 0);
  std::filesystem::permissions(writeSound(folder / "kept.wav", Samples(9)),
                               std::filesystem::perms(0444));
  const Words before = folder.list();

  for (const char* name : {"text.wav", "notes.txt", "notes", "link.wav", "wide.wav"}) {
    expectRefused(name, "no sound file");
  }
  for (const char* name : {"notes", "link.raw", "new"}) expectRefused(name, ".raw or .pcm", "raw");
  for (const char* name : {"new.sh", ".profile", "startup.scd"}) expectRefused(name, "only sound");
  for (const char* name : {"pipe.wav", "folder.wav"}) expectRefused(name, "not a plain file");
  expectRefused("broken.wav", "leads nowhere");
  expectRefused("kept.wav", "protected");
  expectRefused("nowhere/a.wav", "No such file");
  EXPECT_EQ(folder.list(), before);
  for (const char* name : {"text.wav", "notes.txt", "notes"}) {
    EXPECT_EQ(readFile(folder / name), "my words");
  }
}

TEST_F(BufferFiles, NorOneThatIsBeingRecorded) {
  expectDone({"/b_alloc 1 64", "/b_write 1 @take.wav wav float 0 0 1"});
  expectRefused("take.wav", "still being written");
  expectDone({"/b_close 1", "/b_write 0 @take.wav wav float"});
}

TEST_F(BufferFiles, AFailedWriteLeavesTheOldFile) {
  expectDone({"/b_alloc 1 50000", "/b_gen 1 sine2 5 9001.3 1 17003.7 1"});
  for (const char* format : {"wav float", "flac int24"}) {
    writeSound(folder / "old", held);
    const FullDisk full(4'096);
    EXPECT_THAT(answerTo(fmt::format("/b_write 1 @old {}", format)),
                AllOf(StartsWith("/fail"), HasSubstr("too large")));
    EXPECT_EQ(samplesInFile(folder / "old"), held);
    EXPECT_THAT(folder.list(), ElementsAre("old"));
  }
}

TEST_F(BufferFiles, AnotherMachineOnlyReadsTheSamplesFolders) {
  writeSound(folder / "samples/kick.wav", held);
  writeSound(folder / "private.wav", held);
  server.dispatcher().context().samples = io::SampleFolders({folder / "samples"});
  protocol::Peer stranger = localPeer(2'000);
  stranger.host.bytes.front() = 0xfd;
  EXPECT_THAT(answersTo({"/b_allocRead 1 kick.wav", "/b_allocRead 1 @private.wav",
                         "/b_read 1 ../private.wav", "/b_write 0 @samples/new.wav wav float",
                         "/b_zero 1 then /b_write 0 @samples/kick.wav wav float 0 0 1"},
                        stranger),
              ElementsAre("/done /b_allocRead 1", HasSubstr("inside the --samples"),
                          HasSubstr("inside the --samples"), HasSubstr("own machine"),
                          "/done /b_zero 1", HasSubstr("own machine")));
  EXPECT_EQ(answerTo("/b_allocRead 1 kick.wav"), "/done /b_allocRead 1");
}

TEST_F(BufferFiles, ADryRunWritesNoneButCanReadThemBack) {
  const io::LocalDisk disk;
  const protocol::RehearsalDisk pretended(disk);
  protocol::Host host(pretended);
  Engine engine({});
  protocol::Router router(engine.controller(), host);
  for (const char* line : {"/b_alloc 0 4", "/b_write 0 @a.wav wav float", "/b_allocRead 1 @a.wav",
                           "/b_set 1 3 1", "/b_write 1 @b.wav wav float 0 0 1"}) {
    router.carryOut(messageOf(line));
  }
  EXPECT_THROW(router.carryOut(messageOf("/b_write 0 @a.sh wav float")), Refusal);
  EXPECT_THAT(folder.list(), testing::IsEmpty());
}

TEST_F(BufferFiles, ARecordingThatOutgrowsItsFormatGoesOnInAFreeName) {
  const Samples sound = countingSamples(900);
  folder.write("take-2.wav", "taken");
  io::SoundWriter writer(folder / "take.wav", {"", "wav", "float", 1, kRate}, 1'500);
  for (std::size_t i = 0; i < sound.size(); i += 100) {
    writer.write(Sound(sound).subspan(i, 100));
    writer.flush();
  }
  writer.close();
  Samples joined;
  for (const char* name : {"take.wav", "take-3.wav", "take-4.wav"}) {
    for (const float sample : samplesInFile(folder / name)) joined.push_back(sample);
  }
  EXPECT_EQ(joined, sound);
  EXPECT_EQ(readFile(folder / "take-2.wav"), "taken");
}

}  // namespace
}  // namespace polebank::test
