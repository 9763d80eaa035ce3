// Sound files through the real programs.
#include "tests/support/sound_files.h"

#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <tuple>

#include "io/sound_reader.h"
#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Programs : public testing::Test {
 protected:
  static std::string patchFor(const std::string& node) {
    return fmt::format("/new /main/x {}\n/connect /main/x /main/out/left\n", node);
  }

  [[nodiscard]] Outcome render(const std::string& node, const std::string& output,
                               const Words& options = {}) const {
    return run(
        Words{kPolebank, "render", folder.write("a.pole", patchFor(node)), "-o", folder / output} +
        options);
  }

  Folder folder;
};

TEST_F(Programs, RenderEveryCommonKindOfFileFromItsFolderOrTheSamples) {
  std::filesystem::create_directory(folder / "in");
  for (const auto& [name, format] : {std::pair{"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_U8},
                                     {"in/b.aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
                                     {"in/c.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16},
                                     {"in/d.ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
                                     {"in/e.mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}}) {
    const std::filesystem::path path =
        writeSound(folder / name, sineWave(500, 22'050, 22'050), 22'050, format);
    const Outcome outcome = render("sampler pitch 12 file " + path.filename().string(), "out.wav",
                                   {"--samples", folder / "in"});
    ASSERT_EQ(outcome.errors, "");
    const Samples sound = readWav(folder / "out.wav").left();
    EXPECT_NEAR(Spectrum(Sound(sound).first(22'000), kRate).amplitudeAt(1'000), 0.5, 0.03) << name;
    EXPECT_LT(sound.size(), kRate);
  }
  EXPECT_THAT(render("sampler file a.wav", "a.wav").errors, HasSubstr("would overwrite"));
  EXPECT_THAT(render("sampler file c.flac", "out.wav").errors,
              HasSubstr("a.pole:1: there is no sound file 'c.flac'"));
  EXPECT_EQ(run({kPolebank, "check", folder / "a.pole", "--samples", folder / "in"}).status, 0);
  EXPECT_EQ(run({kPolebank, "check", folder / "a.pole"}).status, 1);
}

TEST_F(Programs, RenderFlacAndOggByTheEnding) {
  for (const auto& [name, mark, error] :
       {std::tuple{"a.flac", "fLaC", 1e-6}, {"a.OGG", "OggS", 0.03}}) {
    ASSERT_EQ(render("sine freq 1000 amp 0.5", name, {"--seconds", "0.5"}).status, 0);
    EXPECT_EQ(readFile(folder / name).substr(0, 4), mark);
    const PcmAudio audio = io::SoundReader(folder / name).readAll(kRate);
    ASSERT_EQ(audio.frames(), 24'000);
    EXPECT_NEAR(Spectrum(audio.channels[0], audio.rate).amplitudeAt(1'000), 0.5, error);
  }
  EXPECT_THAT(render("sine", "b.flac", {"--channels", "9"}).errors,
              HasSubstr("at most 8 channels"));
}

TEST_F(Programs, RenderAnInputOfAnyRateToItsEnd) {
  for (const int rate : {8'000, 44'100, kRate, 192'000}) {
    Samples stereo;
    for (const float sample : sineWave(3'000, rate, rate))
      stereo.insert(stereo.end(), {0.1F, sample});
    const std::string in =
        writeSound(folder / "in.wav", stereo, rate, SF_FORMAT_WAV | SF_FORMAT_FLOAT, 2);
    ASSERT_EQ(render("input channel 1", "out.wav", {"--input", in, "--block", "37"}).errors, "");
    const Samples sound = readWav(folder / "out.wav").left();
    ASSERT_GE(sound.size(), kRate);
    EXPECT_LT(
        largestDifference(Sound(sound).subspan(1'600, 45'000), sineWave(3'000, kRate, 45'000)),
        rate == kRate ? 1e-7 : 1e-4)
        << rate;
  }
  EXPECT_THAT(render("input", "out.wav").errors, HasSubstr("/main/x is silent"));
  EXPECT_THAT(render("input", "out.wav", {"--input", folder / "a.pole"}).errors,
              AllOf(HasSubstr("a.pole"), HasSubstr("no sound file")));
}

TEST_F(Programs, PlayAScoreWithItsSamplesAndKeepItInTheStateThoughTheyGo) {
  const std::string sound = writeSound(folder / "my kick.wav", Samples(4'800, 0.25F));
  const Words options{"--audio", "none", "--state", folder / "state.pole"};
  LiveServer first(options);
  const Outcome played = first.polectl(
      {"play", folder.write("a.pole", patchFor("sampler loop on file \"my kick.wav\""))});
  EXPECT_EQ(played.status, 0) << played.errors;
  const std::string dump = first.polectl({"dump"}).output;
  EXPECT_THAT(dump, HasSubstr(sound));
  EXPECT_EQ(peak(first.quit().left()), 0.25);

  std::filesystem::rename(sound, folder / "away");
  LiveServer second(options + Words{folder / "a.pole"});
  EXPECT_EQ(second.polectl({"dump"}).output, dump);
  EXPECT_THAT(second.process().errors(), HasSubstr("there is no sound file '" + sound));
  std::filesystem::rename(folder / "away", sound);
  second.process().signal(SIGHUP);
  EXPECT_TRUE(
      eventually([&] { return second.process().errors().find("reloaded") != std::string::npos; }));
  second.playFor(0.3);
  EXPECT_EQ(peak(second.quit().left()), 0.25);
}

}  // namespace
}  // namespace polebank::test
