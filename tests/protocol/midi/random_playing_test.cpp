#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/protocol/midi/reference_player.h"

namespace polebank::test {
namespace {

std::string randomMessage(std::mt19937& random) {
  const std::array channels{0U, 1U, 2U, 15U};
  const std::array controllers{64U, 64U, 64U, 66U, 66U, 6U, 7U, 74U, 100U, 101U, 120U, 121U, 123U};
  const auto channel = channels.at(random() % 4);
  const auto key = 60 + random() % 5;
  const auto value = random() % 3 == 0 ? 0 : random() % 128;
  switch (random() % 24) {
    case 0:
      return fmt::format("/midi/voicing /lead mode {} unison {} glide 0.01 retrigger {}",
                         std::array{"poly", "mono", "legato"}.at(key % 3), 1 + value % 3,
                         value % 2 == 0 ? "zero" : "level");
    case 1: return fmt::format("/midi/mpe {}", value % 3);
    case 2:
      return fmt::format("/midi/{} /lead {}", value % 2 == 0 ? "route" : "select", channel + 1);
    case 3: return fmt::format("/map /midi/any/note/{} /lead 50", key);
    case 4: return "/unmap";
    case 5: return fmt::format("/midi {} 0 {}", 0xe0 + channel, value);
    default: break;
  }
  if (random() % 3 == 0) {
    return fmt::format("/midi {} {} {}", 0xb0 + channel,
                       controllers.at(random() % controllers.size()), value);
  }
  return fmt::format("/midi {} {} {}", (random() % 4 == 0 ? 0x80 : 0x90) + channel, key, value);
}

TEST(MidiProperty, NothingSoundsOnceEveryKeyAndPedalIsUp) {
  int mostVoices = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    Studio studio({.rate = 8'000});
    studio.send(exampleVoice(6, 0.02) + "/lead/env/release 0.01");
    for (int i = 0; i < 150; ++i) {
      studio.send(randomMessage(random));
      if (random() % 4 == 0) studio.play(random() % 100);
      mostVoices = std::max(mostVoices, studio.voices());
    }
    std::vector<std::string> ups;
    for (const int channel : {0, 1, 2, 15}) {
      for (const int pedal : {64, 66}) {
        ups.push_back(fmt::format("/midi {} {} 0", 0xb0 + channel, pedal));
      }
      for (int key = 60; key < 65; ++key) {
        ups.push_back(fmt::format("/midi {} {} 0", 0x80 + channel, key));
      }
    }
    // One note-off for each key must do, however many went missing.
    std::shuffle(ups.begin(), ups.end(), random);
    studio.playSeconds(0.06);
    for (const std::string& line : ups) studio.send(line);
    studio.router().midi().advanceTo(studio.engine().nextFrame() + 12'001);
    studio.playSeconds(1.8);
    ASSERT_EQ(studio.voices(), 0) << "seed " << seed;
  }
  EXPECT_GE(mostVoices, 6);
}

/// Plays the same random message to both. No two notes have one velocity, and so one loudness.
void playAtRandom(std::mt19937& random, int velocity, Studio& studio, ReferencePlayer& reference) {
  const auto channel = static_cast<int>(random() % 3);
  const auto key = static_cast<int>(60 + random() % 3);
  const bool isDown = random() % 2 == 0;
  const auto send = [&](int kind, int first, int second) {
    const protocol::midi::Event event{static_cast<std::uint8_t>(kind + channel),
                                      static_cast<std::uint8_t>(first),
                                      static_cast<std::uint8_t>(second)};
    studio.engine().controller().seek(studio.engine().nextFrame());
    studio.router().midi().receive(event, protocol::midi::kSongPort);
  };
  const auto dice = random() % 32;
  if (dice < 10) {
    send(0x90, key, velocity);
    reference.noteOn(channel, key, velocity);
  } else if (dice < 23) {
    send(0x80, key, 0);
    reference.noteOff(channel, key);
  } else if (dice < 26) {
    send(0xb0, 64, isDown ? 127 : 0);
    reference.sustain(channel, isDown);
  } else if (dice < 28) {
    send(0xb0, 66, isDown ? 127 : 0);
    reference.sostenuto(channel, isDown);
  } else if (dice < 31) {
    const auto wheel = static_cast<int>(random() % 65);
    send(0xe0, 0, wheel);
    reference.bend(channel, wheel / 64.0 - 1);
  } else {
    send(0xb0, 123, 0);
    reference.allNotesOff(channel);
  }
}

TEST(MidiProperty, PedalsStealingMpeAndEveryVoicingSoundAsTheReferenceDoes) {
  constexpr std::array kModes{
      "poly", "poly", "mono", "mono retrigger level", "legato", "legato retrigger level"};
  int stolenFromPedals = 0;
  int stolenFromKeys = 0;
  for (unsigned seed = 0; seed < 72; ++seed) {
    std::mt19937 random(seed);
    const ReferencePlayer::Setup setup{.isPoly = seed % 6 < 2,
                                       .isMpe = seed / 6 % 2 == 1,
                                       .unison = static_cast<int>(1 + seed / 12 % 3),
                                       .polyphony = static_cast<int>(3 + random() % 6)};
    ReferencePlayer reference(setup);
    Studio studio({.rate = 8'000});
    // Velocity is on the left. Pitch is on the right, too faint to count towards loudness.
    studio.send(fmt::format(R"(
      /new /i instrument voices {}
      /new /i/a vca gain 0
      /new /i/b vca gain 0
      /connect /i/note/velocity /i/a 0.1
      /connect /i/note/pitch /i/b 1e-6
      /connect /i/note/gate /i/a/gain
      /connect /i/note/gate /i/b/gain
      /connect /i/a /i/out/left
      /connect /i/b /i/out/right
      /midi/voicing /i mode {} unison {} glide 0.01 velocity follow
      /midi/mpe {})",
                            setup.polyphony, kModes.at(seed % 6), setup.unison,
                            setup.isMpe ? 2 : 0));
    std::vector<int> velocities(127);
    std::iota(velocities.begin(), velocities.end(), 1);
    std::ranges::shuffle(velocities, random);
    for (const int velocity : velocities) {
      playAtRandom(random, velocity, studio, reference);
      const Take take = studio.play(512);
      ASSERT_NEAR(take.left().back() * 10, reference.sums().velocity, 1e-4) << "seed " << seed;
      ASSERT_NEAR(take.right().back() * 1e6, reference.sums().pitch, 1e-2) << "seed " << seed;
    }
    stolenFromPedals += reference.stolenFromPedals();
    stolenFromKeys += reference.stolenFromKeys();
  }
  EXPECT_GT(std::min(stolenFromPedals, stolenFromKeys), 50);
}

}  // namespace
}  // namespace polebank::test
