#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <random>

#include "tests/protocol/midi/midi_studio.h"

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
      return fmt::format("/midi/voicing /lead mode {} unison {} glide 0.01",
                         std::array{"poly", "mono", "legato"}.at(key % 3), 1 + value % 3);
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
    std::shuffle(ups.begin(), ups.end(), random);
    for (const std::string& line : ups) studio.send(line);
    studio.playSeconds(0.3);
    ASSERT_EQ(studio.voices(), 0) << "seed " << seed;
  }
  EXPECT_GE(mostVoices, 6);
}

}  // namespace
}  // namespace polebank::test
