#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <thread>

#include "protocol/midi/midi_file.h"
#include "server/midi/midi_sources.h"
#include "tests/end_to_end/jack_keyboard.h"
#include "tests/end_to_end/sound_servers.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

bool hasVoices(const LiveServer& server, int count) {
  return eventually([&] { return server.stat("voices") == count; });
}

/// The pitch in the recording from a moment after now.
class Listener {
 public:
  explicit Listener(const LiveServer& server) : start_(server.stat("seconds") + 0.1) {
    server.playFor(0.5);
  }

  [[nodiscard]] double hertzIn(const Wav& wav) const {
    return Spectrum(Sound(wav.left()).subspan(static_cast<std::size_t>(start_ * wav.rate), 16'384),
                    wav.rate)
        .strongestHertz();
  }

 private:
  double start_;
};

TEST(JackMidi, AKeyboardPlaysWithNoArgumentsAndSurvivesReplugging) {
  const JackServer jack;
  LiveServer server({}, jack.environment);
  const JackKeyboard program("sequencer", false);
  std::vector<Listener> heard;
  for (const std::uint8_t key : {69, 57}) {
    JackKeyboard keyboard("keyboard", true);
    ASSERT_TRUE(eventually([&] { return keyboard.isConnected(); })) << server.process().errors();
    keyboard.play({0x90, 30, 100}, 2);
    keyboard.play({0x30, 30, 100});
    keyboard.play({0xb0, 64, 127});
    keyboard.play({0x90, key, 100});
    if (key == 69) keyboard.play({0xe0, 0, 0});
    ASSERT_TRUE(eventually([&] { return server.stat("voices") > 0; }));
    heard.emplace_back(server);
    EXPECT_THAT(run({kPolebank, "devices"}, jack.environment).output,
                HasSubstr("'keyboard:out' (hardware)"));
  }
  EXPECT_TRUE(hasVoices(server, 0));
  EXPECT_FALSE(program.isConnected());
  const Wav wav = server.quit();
  EXPECT_NEAR(cents(heard[0].hertzIn(wav), 440), -200, 0.2);
  EXPECT_NEAR(cents(heard[1].hertzIn(wav), 220), 0, 0.2);
}

TEST(JackMidi, AClockMovesTheBeatOnFromItsSongPosition) {
  const JackServer jack;
  LiveServer server({}, jack.environment);
  JackKeyboard clock("clock", true);
  ASSERT_TRUE(eventually([&] { return clock.isConnected(); }));
  server.oscsend({"/tempo", "s", "midi"});
  server.oscsend({"/new", "ssss", "/main/row", "steps", "values", "1 2 3 4 5 6 7 8"});
  server.oscsend({"/connect", "ssf", "/main/row", "/main/out/left", "0.1"});
  server.playFor(0.1);
  clock.play({0xf2, 3, 0});
  clock.play({0xfb}, 1);
  for (int tick = 0; tick < 12; ++tick) {
    clock.play({0xf8}, 1);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  clock.play({0xfc}, 1);
  server.playFor(0.3);
  const Wav wav = server.quit();
  EXPECT_NEAR(wav.left().at(wav.left().size() - wav.rate / 10), 0.6, 1e-4);
}

TEST(JackMidi, SystemExclusiveIsObeyed) {
  const JackServer jack;
  LiveServer server({}, jack.environment);
  JackKeyboard keyboard("keyboard", true);
  ASSERT_TRUE(eventually([&] { return keyboard.isConnected(); }));
  keyboard.play({0xe0, 127, 127});
  keyboard.play({0xf0, 0x7e, 0x7f});  // General MIDI's reset, in two packets
  keyboard.play({0x09, 0x01, 0xf7});
  keyboard.play({0x90, 69, 100});
  ASSERT_TRUE(hasVoices(server, 1));
  const Listener heard(server);
  EXPECT_NEAR(cents(heard.hertzIn(server.quit()), 440), 0, 0.2);
}

TEST(JackMidi, APortIsChosenByNameAndItsNotesEndWithIt) {
  const JackServer jack;
  LiveServer server({"--midi", "SEQ"}, jack.environment);
  Process sequencer({"jack_midiseq", "myseq", "48000", "0", "76", "47000"}, jack.environment);
  ASSERT_TRUE(hasVoices(server, 1)) << server.process().errors();
  const Listener heard(server);
  sequencer.stop(SIGTERM);
  EXPECT_TRUE(hasVoices(server, 0));
  EXPECT_NEAR(cents(heard.hertzIn(server.quit()), 440), 700, 0.2);
}

TEST(JackMidi, OurOwnPortLetsGoWhenItsSenderOrJackItselfGoes) {
  JackServer jack;
  LiveServer server({"--audio", "none"}, jack.environment);
  {
    JackKeyboard program("sequencer", false);
    ASSERT_TRUE(eventually([&] { return program.connectTo("polebank-midi:in"); }));
    program.play({0x90, 60, 100});
    ASSERT_TRUE(hasVoices(server, 1));
    server.playFor(0.3);
  }
  EXPECT_TRUE(hasVoices(server, 0));

  const Process sequencer({"jack_midiseq", "myseq", "48000", "0", "76", "47000"}, jack.environment);
  ASSERT_TRUE(eventually([&] {
    return run({"jack_connect", "myseq:out", "polebank-midi:in"}, jack.environment).status == 0;
  }));
  ASSERT_TRUE(hasVoices(server, 1));
  jack.process->stop(SIGTERM);
  EXPECT_TRUE(hasVoices(server, 0));
  EXPECT_THAT(server.process().errors(), HasSubstr("JACK has gone"));
  EXPECT_GT(peak(server.quit().left()), 0.01);
}

TEST(NoMidiSystem, IsSaidOnceAndOscStillCarriesMidi) {
  if (server::hasAlsaSequencer()) GTEST_SKIP() << "this machine has ALSA's sequencer";
  const Folder folder;
  LiveServer server({"--audio", "none"}, withoutSound(folder));
  server.oscsend({"/anything", "m", "0090517f"});
  const Listener heard(server);
  server.playFor(0.8);
  const std::string log = server.process().errors();
  ASSERT_THAT(log, HasSubstr("no MIDI system"));
  EXPECT_EQ(log.find("MIDI"), log.rfind("MIDI"));
  EXPECT_NEAR(cents(heard.hertzIn(server.quit()), 880), 0, 0.2);
}

TEST(MidiFiles, AreReadAsMidoReadsThem) {
  constexpr int kSongs = 30;
  const Folder folder;
  const Outcome outcome = run({"/usr/bin/python3", sourceFile("tests/end_to_end/write_songs.py"),
                               folder / ".", std::to_string(kSongs)});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  for (int seed = 0; seed < kSongs; ++seed) {
    std::ifstream listing(folder / fmt::format("{}.txt", seed));
    double seconds = 0;
    std::array<int, 3> bytes{};
    for (const protocol::midi::Song::Entry& entry :
         protocol::midi::readMidiFile(readFile(folder / fmt::format("{}.mid", seed))).entries) {
      ASSERT_TRUE(listing >> seconds >> bytes[0] >> bytes[1] >> bytes[2]) << seed;
      ASSERT_NEAR(entry.seconds, seconds, 1e-7) << seed;
      ASSERT_EQ((std::array<int, 3>{entry.event.status, entry.event.first, entry.event.second}),
                bytes)
          << seed;
    }
    EXPECT_FALSE(listing >> seconds) << seed;
  }
}

TEST(MidiFiles, RenderAndPlayWithNoPatch) {
  const Folder folder;
  const std::string song =
      folder.write("a.mid", "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x07\x30\x90\x45\x7f\x60\x45\0"s);
  ASSERT_EQ(run({kPolebank, "render", song, "-o", folder / "a.wav"}).status, 0);
  const Samples offline = readWav(folder / "a.wav").left();
  EXPECT_EQ(firstAbove(offline, 0), 12'000);
  EXPECT_NEAR(Spectrum(Sound(offline).subspan(14'000, 16'384), 48'000).strongestHertz(), 440, 0.1);

  LiveServer server;
  EXPECT_EQ(server.polectl({"play", song}).status, 0);
  const Samples live = server.quit().left();
  EXPECT_LT(largestDifference(Sound(live).subspan(firstAbove(live, 0), 23'000),
                              Sound(offline).subspan(12'000, 23'000)),
            1e-5);
}

TEST(MidiFiles, CtrlCLetsGoOfKeysAndPedals) {
  const Folder folder;
  LiveServer server;
  Process player(
      server.polectl() +
      Words{"play",
            folder.write("a.pole", "/midi 179 64 127\n/midi 147 60 99\n@99 /midi 131 60 0")});
  ASSERT_TRUE(hasVoices(server, 1));
  EXPECT_EQ(player.stop(SIGINT), 130);
  EXPECT_TRUE(hasVoices(server, 0));
}

}  // namespace
}  // namespace polebank::test
