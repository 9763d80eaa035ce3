#include "tests/end_to_end/sclang.h"

#include <gmock/gmock.h>

#include <csignal>
#include <stdexcept>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr const char* kSineVoice = R"(
  /new /tone instrument
  /new /tone/osc sine amp 0
  /new /tone/env adsr release 0.02
  /connect /tone/note/pitch /tone/osc/pitch
  /connect /tone/note/gate /tone/env/gate
  /connect /tone/env /tone/osc/amp
  /connect /tone/osc /tone/out
)";

/// What was playing when a script posted "heard NAME SECONDS".
Sound heardAs(const std::string& name, const Samples& recording, const std::string& posted) {
  constexpr std::size_t kFrames = 4'096;
  const std::string mark = "heard " + name + " ";
  const std::size_t place = posted.find(mark);
  if (place == std::string::npos) throw std::runtime_error(name + " is missing from " + posted);
  const auto first =
      static_cast<std::size_t>(kRate * std::stod(posted.substr(place + mark.size())));
  return Sound(recording).subspan(first, kFrames);
}

struct Heard {
  std::string name;
  double hertz;
  double left;
  double right;
};

void expectHeard(const Wav& wav, const std::string& posted, const std::vector<Heard>& all) {
  for (const Heard& heard : all) {
    const Sound left = heardAs(heard.name, wav.left(), posted);
    const Sound right = heardAs(heard.name, wav.right(), posted);
    EXPECT_NEAR(peak(left), heard.left, 2e-3) << heard.name;
    EXPECT_NEAR(peak(right), heard.right, 2e-3) << heard.name;
    if (heard.hertz == 0) continue;
    const double hertz = Spectrum(heard.left > 0 ? left : right, kRate).strongestHertz();
    EXPECT_NEAR(cents(hertz, heard.hertz), 0, 0.2) << heard.name;
  }
}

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
  expectHeard(wav, posted,
              {{"new", 500, 0.5, 0},
               {"set", 1500, 0, 0.25},
               {"paused", 0, 0, 0},
               {"volume", 1500, 0, 0.125},
               {"released", 0, 0, 0},
               {"bus", 900, 0.5, 0},
               {"group", 0, 0, 0},
               {"pmono", 1200, 0.5, 0},
               {"stopped", 0, 0, 0},
               {"legato", 0, 0, 0}});
}

TEST(Sclang, PlaysItsOwnSynthDefsAsFunctionsProxiesAndPatterns) {
  LiveServer server;
  const std::string posted =
      Sclang("tests/end_to_end/sclang/synthdefs.scd", {server.port()}).finish();
  EXPECT_THAT(posted, AllOf(HasSubstr("\nfreed"), HasSubstr("FFT, IFFT, which Polebank lacks")));
  EXPECT_EQ(server.stat("refused"), 1) << posted;
  const Wav wav = server.quit();
  expectHeard(wav, posted,
              {{"function", 700, 0.5, 0},
               {"ndef", 300, 0.25, 0.125},
               {"mapped", 900, 0.5, 0.25},
               {"pfx", 500, 0, 0.5},
               {"pbus", 500, 0.125, 0.25},
               {"pmono", 1200, 0.5, 0},
               {"volume", 1200, 0.25, 0},
               {"stopped", 0, 0, 0}});
  // Its three oscillators beat at random. On scsynth this ranges from 0.012 to 0.026.
  EXPECT_THAT(rms(heardAs("default", wav.left(), posted)),
              AllOf(testing::Gt(0.011), testing::Lt(0.027)));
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
