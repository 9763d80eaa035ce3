#include "protocol/midi/channels.h"

#include <gtest/gtest.h>

namespace polebank::protocol::midi {
namespace {

TEST(MidiZones, TheZoneThatIsSetLastTakesChannelsFromTheOther) {
  Zones zones;
  zones.set(Zones::kLowerMaster, 10);
  zones.set(Zones::kUpperMaster, 12);
  EXPECT_EQ(zones.governedBy(0), 0x0007);
  EXPECT_EQ(zones.governedBy(15), 0xfff8);
  EXPECT_EQ(zones.governedBy(5), 0x0020);
  zones.set(Zones::kLowerMaster, 15);
  EXPECT_EQ(zones.masterOf(15), 0);
  EXPECT_EQ(zones.upperMembers, 0);
}

TEST(MidiChannels, AMemberOfAZoneBendsByFourOctavesUntilItLeaves) {
  Channels channels;
  channels.bend(1, 0);
  channels.setZone(Zones::kLowerMaster, 1);
  EXPECT_EQ(channels.expressionOf(1).bend, -48);
  channels.setZone(Zones::kLowerMaster, 0);
  EXPECT_EQ(channels.expressionOf(1).bend, -2);
}

}  // namespace
}  // namespace polebank::protocol::midi
