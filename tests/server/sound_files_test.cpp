// The sound files of a live server, with a real disk and a simulated clock.
#include "tests/support/sound_files.h"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <limits>

#include "io/files.h"
#include "io/sound_reader.h"
#include "server/service/state_file.h"
#include "tests/support/measure.h"
#include "tests/support/process.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class SoundFiles : public testing::Test {
 protected:
  static constexpr const char* kLoopedKick =
      "/new /main/s sampler file kit/kick.wav loop on\n/connect /main/s/out /main/out/left\n";

  SoundFiles() {
    writeSound(folder / "samples/kit/kick.wav", Samples(4'800, 0.25F));
    writeSound(folder / "private.wav", Samples(4'800, 0.5F));
    server.dispatcher().context().patches = {folder / "patches"};
    server.dispatcher().context().samples = samples;
    stranger.host.bytes.front() = 0xfd;
    server.runFor(0.013);
  }

  /// No sound is played while the disk is waited for, so its speed changes nothing.
  void waitFor(const protocol::Peer& sender = SimulatedServer::kClient) {
    EXPECT_TRUE(eventually([&] {
      server.runFor(0);
      return !server.dispatcher().isBehindWith(sender);
    }));
  }

  std::vector<std::string> answersTo(const std::string& lines,
                                     const protocol::Peer& sender = SimulatedServer::kClient) {
    server.send(lines, sender);
    waitFor(sender);
    server.runFor(0.2);
    return server.takeReplies(sender.port);
  }

  [[nodiscard]] float level() const { return server.take().left().back(); }

  Folder folder;
  io::SampleFolders samples{{folder / "samples"}};
  SimulatedServer server;
  protocol::Peer stranger = localPeer(2'000);
};

TEST_F(SoundFiles, KeepTheirSenderWaitingWhileOthersPlayOn) {
  server.send(kLoopedKick);
  EXPECT_TRUE(server.dispatcher().isBehindWith(SimulatedServer::kClient));
  EXPECT_FALSE(server.dispatcher().isBehindWith(stranger));
  EXPECT_THAT(answersTo("/get /main/s/file"), ElementsAre("/main/s/file kit/kick.wav"));
  EXPECT_EQ(level(), 0.25F);
  EXPECT_EQ(
      server.dispatcher().dump(),
      "/new /main/s sampler file kit/kick.wav loop on\n/connect /main/s/out /main/out/left\n");
}

TEST_F(SoundFiles, AreReadAheadOfTheirTimetag) {
  server.sendAt(0.5, kLoopedKick);
  waitFor();
  std::filesystem::remove(folder / "samples/kit/kick.wav");
  server.runUntil(0.6);
  EXPECT_EQ(firstAbove(server.take().left(), 0), 24'000);
}

TEST_F(SoundFiles, ThatCannotBeUsedAreNamedAndChangeNothing) {
  const Samples tone = sineWave(440, kRate, kRate);
  for (const auto& [name, format] : {std::pair{"cut.wav", SF_FORMAT_WAV},
                                     {"cut.aiff", SF_FORMAT_AIFF},
                                     {"cut.flac", SF_FORMAT_FLAC}}) {
    const std::string path =
        writeSound(folder / "samples/" + name, tone, kRate, format | SF_FORMAT_PCM_16);
    std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
  }
  writeSound(folder / "samples/nan.wav", {0, std::numeric_limits<float>::quiet_NaN()});
  writeSound(folder / "samples/empty.wav", {});
  folder.write("samples/text.wav", "no sound at all");
  ASSERT_EQ(mkfifo((folder / "samples/pipe.wav").c_str(), 0600), 0);
  // A header that leaves its length open, before 200 MB that take no room on the disk.
  folder.write("samples/long.au",
               std::string(".snd\0\0\0\x18\xff\xff\xff\xff\0\0\0\2\0\0\xbb\x80\0\0\0\1", 24));
  std::filesystem::resize_file(folder / "samples/long.au", 200'000'000);

  for (const auto& [name, cause] : {std::pair{"gone.wav", "there is no"},
                                    {"cut.wav", "damaged"},
                                    {"cut.aiff", "damaged"},
                                    {"cut.flac", "damaged"},
                                    {"nan.wav", "damaged"},
                                    {"empty.wav", "no sound"},
                                    {"text.wav", "no sound file"},
                                    {"pipe.wav", "not a plain file"},
                                    {"kit", "not a plain file"},
                                    {"/dev/null", "not a plain file"},
                                    {"long.au", "limit of 67108864 samples"}}) {
    EXPECT_THAT(answersTo(fmt::format("/new /main/s sampler file {}", name)),
                ElementsAre(AllOf(HasSubstr("/fail /new"), HasSubstr(name), HasSubstr(cause))));
  }
  EXPECT_EQ(server.dispatcher().dump(), "");
}

TEST_F(SoundFiles, OutsideTheFoldersAreNotForOtherMachines) {
  std::filesystem::create_symlink(folder / "private.wav", folder / "samples/link.wav");
  std::filesystem::create_directory_symlink(folder / ".", folder / "samples/up");
  writeSound(folder / "samples2/a.wav", {0.5F});
  for (const std::string& name :
       Words{folder / "private.wav", "../private.wav", "kit/../../private.wav", "link.wav",
             "up/private.wav", "../samples2/a.wav", "../absent.wav"}) {
    for (const char* prefix : {"", "/map /b", "/map /b send", "/learn"}) {
      EXPECT_THAT(answersTo(fmt::format("{} /new /main/s table FILE {}", prefix, name), stranger),
                  ElementsAre(HasSubstr("inside the --samples folders")));
    }
  }
  EXPECT_EQ(server.dispatcher().dump(), "");
  EXPECT_THAT(answersTo("/new /main/a sampler file link.wav"), IsEmpty());
  EXPECT_THAT(answersTo("/new /main/b sampler file " + folder / "samples/kit/kick.wav", stranger),
              IsEmpty());
}

TEST_F(SoundFiles, OfAButtonComeBackFromASavedPatchAndAtAnotherRate) {
  writeSound(folder / "patches/kit/kick.wav", Samples(4'800, 0.75F));  // not the one that was meant
  answersTo("/map /b /new /main/s sampler file kit/kick.wav loop on", stranger);
  const std::string dump = server.dispatcher().dump();
  EXPECT_THAT(answersTo("/save a\n/clear\n/unmap\n/load a", stranger),
              ElementsAre("/done /save a", "/done /load a"));
  EXPECT_EQ(server.dispatcher().dump(), dump);

  std::filesystem::remove_all(folder / "samples");
  server.dispatcher().changeDevice({"none", "other", 44'100, SimulatedServer::kBlock, 2});
  EXPECT_THAT(answersTo("/b 1\n/connect /main/s /main/out/left", stranger), IsEmpty());
  EXPECT_NEAR(level(), 0.25, 1e-4);
  server.dispatcher().changeDevice({"none", "other", 96'000, SimulatedServer::kBlock, 2});
  server.runFor(0.2);
  EXPECT_NEAR(level(), 0.25, 1e-4);
}

TEST_F(SoundFiles, CountFromTheirPatchAndAreReadAgainOnceTheyChange) {
  const std::string own = writeSound(folder / "patches/kit/kick.wav", Samples(4'800, 0.75F));
  folder.write("patches/a.pole", kLoopedKick);
  answersTo("/load a");
  EXPECT_EQ(level(), 0.75F);
  EXPECT_THAT(server.dispatcher().dump(), HasSubstr(own));
  writeSound(own, Samples(4'801, 0.125F));
  answersTo("/load a");
  EXPECT_EQ(level(), 0.125F);

  folder.write("patches/b.pole", "\n/new /main/t table file gone.wav");
  EXPECT_THAT(answersTo("/load b"),
              ElementsAre(HasSubstr("b.pole:2: there is no sound file 'gone.wav'")));
  EXPECT_EQ(level(), 0.125F);
}

TEST_F(SoundFiles, AreSharedForAsLongAsTheyAreHeld) {
  auto first = samples.read({"kit/kick.wav", FileUse::kOnce, 0});
  EXPECT_EQ(samples.read({folder / "samples/kit/kick.wav", FileUse::kOnce, 0})->sample,
            first->sample);
  const std::weak_ptr design = first->sample;
  first.reset();
  EXPECT_TRUE(design.expired());
}

TEST_F(SoundFiles, MayMarkALoopAndTheLengthOfTheirCycles) {
  const auto words = [](std::initializer_list<std::uint32_t> numbers) {
    std::string bytes;
    for (const std::uint32_t number : numbers) {
      for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(number >> shift);
    }
    return bytes;
  };
  const std::string chunks = "WAVEfmt " + words({16, 0x10001, kRate, 2 * kRate, 0x100002}) +
                             "smpl" + words({60, 0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 10, 13, 0, 0}) +
                             "clm " + words({8}) + "<!>256  data" + words({2'048}) +
                             std::string(2'048, '\0');
  const std::string path =
      folder.write("a.wav", "RIFF" + words({static_cast<std::uint32_t>(chunks.size())}) + chunks);
  const PcmAudio audio = io::SoundReader(path).readAll(kRate);
  const PcmAudio::Loop loop = audio.loop.value_or(PcmAudio::Loop{});
  EXPECT_EQ(loop.start, 10);
  EXPECT_EQ(loop.end, 14);  // the chunk names the last frame that is played
  EXPECT_EQ(audio.cycleFrames, 256);
}

TEST_F(SoundFiles, ThatHaveGoneLeaveTheStateWholeAndKeepTheirNames) {
  const std::string patch =
      "/new /main/s sampler file \"my, #1.wav\"\n/new /main/t table file gone.wav\n";
  server::StateFile state(
      folder.write("state.pole", "# polebank format 1\n" + patch + "# polebank end\n"));
  const protocol::Score score = state.restore({}, samples).value_or(protocol::Score());
  EXPECT_EQ(server::CheckedPatch(score, {}).dump, patch);
}

}  // namespace
}  // namespace polebank::test
