#include <gmock/gmock.h>

#include <csignal>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Headless, with none of the user's extensions. A script with a mistake hangs, hence the limit.
class Sclang {
 public:
  Sclang(const std::string& script, const Words& arguments, bool withQuark = false)
      : process_(
            Words{"timeout", "60", "sclang", "-l", configuration(withQuark), sourceFile(script)} +
                arguments,
            {"QT_QPA_PLATFORM=offscreen", "QTWEBENGINE_DISABLE_SANDBOX=1", "HOME=" + home_ / ".",
             "XDG_CONFIG_HOME=" + home_ / ".", "XDG_DATA_HOME=" + home_ / "."}) {}

  [[nodiscard]] std::string posted() const { return process_.output(); }

  std::string finish() {
    EXPECT_EQ(process_.wait(), 0) << posted();
    EXPECT_THAT(posted(), testing::Not(HasSubstr("ERROR")));
    return posted();
  }

 private:
  [[nodiscard]] std::string configuration(bool withQuark) const {
    return home_.write("sclang.yaml",
                       withQuark ? "includePaths: ['" + sourceFile("clients/supercollider") + "']"
                                 : "includePaths: []");
  }

  Folder home_;
  Process process_;
};

constexpr const char* kSineVoice = R"(
  /new /tone instrument
  /new /tone/osc sine amp 0
  /new /tone/env adsr release 0.02
  /connect /tone/note/pitch /tone/osc/pitch
  /connect /tone/note/gate /tone/env/gate
  /connect /tone/env /tone/osc/amp
  /connect /tone/osc /tone/out
)";

class StockSclang : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(, StockSclang, testing::Values("udp", "tcp"),
                         [](const auto& each) { return each.param; });

TEST_P(StockSclang, PlaysSynthsGroupsBusesAndPatterns) {
  const Folder folder;
  LiveServer server({"--audio", "none", folder.write("tone.pole", kSineVoice)});
  const std::string posted =
      Sclang("tests/end_to_end/sclang/stock.scd", {server.port(), GetParam()}).finish();
  EXPECT_EQ(server.stat("voices"), 0);
  EXPECT_EQ(server.stat("refused"), 1);
  EXPECT_THAT(
      posted,
      AllOf(HasSubstr("amp is 0.25"), HasSubstr("\nfreed"), HasSubstr("no instrument 'nonesuch'"),
            testing::ContainsRegex("NODE TREE Group 1\n +[0-9]+ group\n +[0-9]+ tone")));

  const Wav wav = server.quit();
  struct Heard {
    std::string name;
    double hertz;
    double left;
    double right;
  };
  for (const Heard& heard : std::vector<Heard>{{"new", 500, 0.5, 0},
                                               {"set", 1500, 0, 0.25},
                                               {"paused", 0, 0, 0},
                                               {"volume", 1500, 0, 0.125},
                                               {"released", 0, 0, 0},
                                               {"bus", 900, 0.5, 0},
                                               {"group", 0, 0, 0},
                                               {"pmono", 1200, 0.5, 0},
                                               {"stopped", 0, 0, 0},
                                               {"legato", 0, 0, 0}}) {
    const std::string mark = "heard " + heard.name + " ";
    ASSERT_THAT(posted, HasSubstr(mark));
    const auto first = static_cast<std::size_t>(
        48'000 * std::stod(posted.substr(posted.find(mark) + mark.size())));
    const Sound left = Sound(wav.left()).subspan(first, 4'096);
    const Sound right = Sound(wav.right()).subspan(first, 4'096);
    EXPECT_NEAR(peak(left), heard.left, 2e-3) << heard.name;
    EXPECT_NEAR(peak(right), heard.right, 2e-3) << heard.name;
    if (heard.hertz == 0) continue;
    EXPECT_NEAR(
        cents(Spectrum(heard.left > 0 ? left : right, 48'000).strongestHertz(), heard.hertz), 0,
        0.2)
        << heard.name;
  }
}

TEST(Sclang, APatternIsInTimeToTheFrame) {
  const Folder folder;
  LiveServer server({"--audio", "none", folder.write("dc.pole", gateProbe(4))});
  Sclang("tests/end_to_end/sclang/timing.scd", {server.port()}).finish();
  const Wav wav = server.quit();
  const int first = firstAbove(wav.left(), 0);
  for (int note = 1; note < 8; ++note) {
    EXPECT_NEAR(firstAbove(wav.left(), 0, first + 6'000 * note - 2'900) - first, 6'000 * note, 1);
  }
  EXPECT_NEAR(firstAbove(wav.right(), 0) - first, 60'000, 1);
}

TEST(Sclang, GoesOnWorkingAfterTheServerRestarts) {
  LiveServer first;
  const Sclang sclang("tests/end_to_end/sclang/restart.scd", {first.port()});
  const auto countEnds = [&] { return std::ranges::count(sclang.posted(), '\n'); };
  ASSERT_TRUE(eventually([&] { return sclang.posted().find("ended 2") != std::string::npos; }))
      << sclang.posted();
  first.process().stop(SIGKILL);

  LiveServer second({"--audio", "none"}, {}, first.port());
  const auto before = countEnds();
  EXPECT_TRUE(eventually([&] { return countEnds() > before + 3; })) << sclang.posted();
  EXPECT_NEAR(peak(second.quit().left()), 0.42, 0.02);
}

TEST(Quark, BuildsAPatchThatPatternsCanControlAndPostsErrors) {
  LiveServer server;
  EXPECT_THAT(
      Sclang("tests/end_to_end/sclang/quark.scd", {server.port()}, true).finish(),
      AllOf(HasSubstr("WARNING: Polebank: /tone/osc/frq: /tone/osc has no input 'frq'"),
            HasSubstr("WARNING: Polebank: the map of '/fader*' can never act"),
            HasSubstr("bass has [ cutoff, resonance, sweep, decay ]"), HasSubstr("got true")));
  EXPECT_EQ(server.stat("refused"), 1);
  const Wav wav = server.quit();
  const Spectrum spectrum(Sound(wav.left()).subspan(firstAbove(wav.left(), 0) + 4'000, 8'192),
                          48'000);
  EXPECT_NEAR(spectrum.amplitudeAt(1234), 0.25, 1e-4);
}

TEST(Quark, EveryExampleSounds) {
  for (const auto& entry :
       std::filesystem::directory_iterator(sourceFile("clients/supercollider/Examples"))) {
    SCOPED_TRACE(entry.path());
    LiveServer server;
    Sclang("clients/supercollider/Examples/" + entry.path().filename().string(),
           {server.port(), "1"}, true)
        .finish();
    expectMusicFrom(server);
  }
}

}  // namespace
}  // namespace polebank::test
