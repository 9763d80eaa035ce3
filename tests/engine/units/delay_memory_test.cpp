#include "engine/units/delay_memory.h"

#include <gtest/gtest.h>
#include <sys/mman.h>

#include <chrono>
#include <optional>
#include <thread>

namespace polebank::test {
namespace {

bool isResident(float* page) {
  unsigned char flags = 0;
  return mincore(page, 1, &flags) == 0 && (flags & 1U) != 0;
}

bool becomesResident(float* page, bool wanted) {
  for (int tries = 0; tries < 20'000 && isResident(page) != wanted; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return isResident(page) == wanted;
}

TEST(DelayMemory, IsMappedBehindTheScenesWithoutLosingWhatWasWrittenAndIsGivenBack) {
  constexpr std::size_t kCount = std::size_t{16} << 20U;
  std::optional<DelayMemory> memory(std::in_place, kCount);
  float* const floats = memory->data();
  floats[kCount / 2] = 0.5F;
  EXPECT_TRUE(isResident(floats));
  float* const lastPages = floats + kCount - (std::size_t{16} << 10U);
  EXPECT_TRUE(becomesResident(lastPages, true));
  EXPECT_EQ(floats[kCount / 2], 0.5F);
  EXPECT_EQ(floats[kCount - 1], 0);
  memory.reset();
  EXPECT_TRUE(becomesResident(lastPages, false));
}

}  // namespace
}  // namespace polebank::test
