#include "protocol/midi/parameters.h"

#include <gtest/gtest.h>

#include <cstdint>

namespace polebank::protocol::midi {
namespace {

class MidiParameters : public testing::Test {
 protected:
  void select(Cc high, Cc low, std::uint8_t value) {
    parameters.select(Event::controller(0, high, 0));
    parameters.select(Event::controller(0, low, value));
  }
  int enter(Cc how, std::uint8_t value = 0) {
    return parameters.enter(Event::controller(0, how, value)).value;
  }

  Parameters parameters;
};

TEST_F(MidiParameters, AnNrpnKeepsItsValueWhileOthersAreSelected) {
  select(kNrpnHigh, kNrpnLow, 1);
  enter(kData, 2);
  enter(kFineData, 3);
  select(kNrpnHigh, kNrpnLow, 2);
  EXPECT_EQ(enter(kDecrement), 0);
  select(kRpnHigh, kRpnLow, 1);
  enter(kData, 9);
  for (const int expected : {260, 261, 262}) {
    parameters.deselect();
    select(kNrpnHigh, kNrpnLow, 1);
    EXPECT_EQ(enter(kIncrement), expected);
  }
}

TEST_F(MidiParameters, AnIncrementGoesUpFromASevenBitValue) {
  select(kNrpnHigh, kNrpnLow, 1);
  EXPECT_EQ(enter(kData, 127), 16'383);
  const int before = enter(kData, 64);
  EXPECT_EQ(before * 127, 64 * 16'383);
  EXPECT_EQ(enter(kIncrement), before + 1);
}

TEST_F(MidiParameters, RegisteredOnesStepFromTheirDefaultsByTheirOwnUnits) {
  select(kRpnHigh, kRpnLow, 0);
  enter(kDecrement);
  EXPECT_DOUBLE_EQ(parameters.bendRange(), 1.99);
  select(kRpnHigh, kRpnLow, 2);
  enter(kIncrement);
  select(kRpnHigh, kRpnLow, 1);
  enter(kIncrement);
  EXPECT_EQ(parameters.tuning(), 1 + 1.0 / 8'192);
}

}  // namespace
}  // namespace polebank::protocol::midi
