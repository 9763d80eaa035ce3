#include "protocol/midi/keyboard.h"

#include <gmock/gmock.h>

namespace polebank::protocol::midi {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST(MidiKeyboard, ANoteEndsWhenNeitherItsKeyNorItsZonesPedalHoldsIt) {
  const Zones zones{.lowerMembers = 2};
  Keyboard keyboard(zones);
  keyboard.press({.id = 1, .channel = 1, .key = 60}, 0);
  keyboard.press({.id = 2, .channel = 3, .key = 60}, 0);
  keyboard.movePedal(Event::controller(0, kSustain, 127), 0);
  keyboard.liftKeys(kAllChannels);
  EXPECT_THAT(keyboard.settle(), ElementsAre(2));
  keyboard.movePedal(Event::controller(0, kSustain, 63), 0);
  EXPECT_THAT(keyboard.settle(), ElementsAre(1));
}

TEST(MidiKeyboard, EachPortHasItsOwnKeys) {
  const Zones zones;
  Keyboard keyboard(zones);
  keyboard.press({.id = 1, .key = 60}, 1);
  keyboard.lift({2, 0, 60});
  keyboard.releasePort(2);
  EXPECT_THAT(keyboard.settle(), IsEmpty());
  keyboard.releasePort(1);
  EXPECT_THAT(keyboard.settle(), ElementsAre(1));
}

}  // namespace
}  // namespace polebank::protocol::midi
