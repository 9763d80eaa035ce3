#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"
#include "tests/support/synth_text.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

class State : public testing::Test {
 protected:
  [[nodiscard]] bool soonHolds(const std::string& text, double seconds = 20) const {
    return eventually([&] { return readFile(path).find(text) != std::string::npos; }, seconds);
  }

  Folder folder;
  std::string path = folder / "new/state.pole";
  Words options{"--audio", "none", "--state", path};
};

TEST_F(State, AfterAKillTheNextStartSoundsTheSame) {
  const std::string sample = sourceFile("tests/protocol/format-1.pole");
  LiveServer first(options + Words{sample});
  ASSERT_TRUE(soonHolds("cutoff 900"));
  first.oscsend({"/new", "sssf", "/main/hum", "saw", "freq", "110"});
  first.oscsend({"/connect", "ssf", "/main/hum", "/main/echo", "0.5"});
  EXPECT_TRUE(soonHolds("/main/echo/in 0.5", 2));
  const std::string dump = first.polectl({"dump"}).output;
  first.process().stop(SIGKILL);

  LiveServer second(options + Words{sample});
  EXPECT_EQ(second.polectl({"dump"}).output, dump);
  second.playFor(0.5);
  second.oscsend({"/lead/vcf/q", "f", "7"});
  const Samples heard = second.quit().right();
  EXPECT_GT(peak(heard), 0.05);
  EXPECT_LT(largestDifference(Sound(heard).first(20'000), render(dump, 20'000).right()), 1e-6);
  EXPECT_THAT(readFile(path), HasSubstr("q 7"));
}

TEST_F(State, ARestartDoesNotComeBackAtFullVolume) {
  LiveServer first(options);
  first.oscsend({"/main/out/left", "f", "0.5"});
  first.oscsend({"/s_new", "siiisf", "volumeAmpControl2", "1000", "1", "0", "volumeAmp", "0.25"});
  ASSERT_TRUE(soonHolds("volumeAmp 0.25"));
  first.process().stop(SIGKILL);

  LiveServer second(options);
  second.playFor(0.1);
  EXPECT_EQ(peak(second.quit().left()), 0.125);
}

TEST_F(State, SynthDefsComeBackFromAFileThatOnlyAChangeRewrites) {
  const std::string defs = path + ".scsyndef";
  const auto load = [&](const LiveServer& server, const std::string& name, const char* text) {
    server.oscsend({"/d_load", "s", folder.write(name, fileOf(synthDefOf(name, text)))});
  };
  LiveServer first(options);
  load(first, "temp__0", "Out.ar(0, DC.ar(1))");
  load(first, "system_link_audio_1", "Out.ar(0, DC.ar(1))");
  load(first, "pad", "Out.ar(0, Nonesuch.ar(1))");
  load(first, "bass", "Out.ar(0, DC.ar(0.25))");
  ASSERT_TRUE(eventually([&] { return readFile(defs).find("bass") != std::string::npos; }));
  first.process().stop(SIGKILL);
  EXPECT_THAT(readFile(defs),
              testing::Not(testing::AnyOf(HasSubstr("temp__"), HasSubstr("system_"))));

  const auto written = std::filesystem::last_write_time(defs);
  LiveServer second(options);
  load(second, "bass", "Out.ar(0, DC.ar(0.25))");
  load(second, "temp__1", "Out.ar(0, DC.ar(1))");
  EXPECT_THAT(second.polectl({"send", "/s_new", "pad", "-1"}).errors, HasSubstr("Nonesuch"));
  second.oscsend({"/s_new", "si", "bass", "-1"});
  second.playFor(0.1);
  EXPECT_EQ(peak(second.quit().left()), 0.25);
  EXPECT_EQ(std::filesystem::last_write_time(defs), written);

  LiveServer third(options);
  third.oscsend({"/d_free", "ss", "pad", "bass"});
  third.quit();
  EXPECT_FALSE(std::filesystem::exists(defs));
}

TEST_F(State, DamagedSynthDefsAreSetAsideAndThePatchStays) {
  folder.write("new/state.pole", readFile(sourceFile("tests/protocol/format-1.pole")));
  const std::string cut = fileOf(synthDefOf("a", "Out.ar(0, DC.ar(1))")).substr(0, 30);
  const std::string defs = folder.write("new/state.pole.scsyndef", cut);
  LiveServer server(options);
  EXPECT_THAT(server.polectl({"dump"}).output, HasSubstr("cutoff 900"));
  server.quit();
  EXPECT_EQ(readFile(defs + ".damaged-1"), cut);
}

TEST_F(State, ADamagedOneIsSetAsideAndANewerOneStopsTheStart) {
  const Words damages{"# polebank format 1\n/new /main/a si", std::string("/new\0\0\0\0", 8)};
  for (std::size_t i = 0; i < damages.size(); ++i) {
    folder.write("new/state.pole", damages[i]);
    LiveServer server(options);
    server.quit();
    EXPECT_THAT(server.process().errors(), HasSubstr("the state is damaged"));
    EXPECT_EQ(readFile(fmt::format("{}.damaged-{}", path, i + 1)), damages[i]);
  }
  folder.write("new/state.pole", "# polebank format 2\n");
  const Outcome outcome = run(Words{kPolebank, "serve", "--port", "0"} + options);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, HasSubstr("format 2 by a newer Polebank"));
  EXPECT_EQ(readFile(path), "# polebank format 2\n");
}

TEST_F(State, AFullDiskIsReportedAndTheSoundGoesOn) {
  // The disk is a small one in a namespace of the server's own, which the test reaches by /proc.
  const std::string disk = folder / "new";
  folder.write("new/mount-point", "");
  LiveServer server(
      options + Words{"--patches", disk}, {}, "0",
      {"unshare", "-rm", "sh", "-c", R"(mount -t tmpfs -o size=64k none "$0" && exec "$@")", disk});
  const std::string root = fmt::format("/proc/{}/root", server.process().id());
  path = root + path;
  server.oscsend({"/main/out/left", "f", "0.5"});
  ASSERT_TRUE(soonHolds("left 0.5"));
  run({"dd", "if=/dev/zero", "of=" + root + disk + "/filler"});

  server.oscsend({"/main/out/right", "f", "0.25"});
  EXPECT_TRUE(eventually([&] { return server.stat("unsaved") == 1; }));
  EXPECT_THAT(server.process().errors(), HasSubstr("No space left on device"));
  EXPECT_THAT(server.polectl({"send", "/save", "a"}).errors, HasSubstr("No space left on device"));
  EXPECT_EQ(readFile(path), "# polebank format 1\n/main/out/left 0.5\n# polebank end\n");

  std::filesystem::remove(root + disk + "/filler");
  EXPECT_TRUE(soonHolds("right 0.25"));
  const Samples heard = server.quit().left();
  EXPECT_LT(largestStep(Sound(heard).subspan(firstAbove(heard, 0))), 0.002);
}

}  // namespace
}  // namespace polebank::test
