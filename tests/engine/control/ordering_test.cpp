#include "engine/control/ordering.h"

#include <gtest/gtest.h>

#include <random>

namespace polebank::test {
namespace {

/// reaches[a][b], by Floyd and Warshall's method, over the arcs before `count` that are not late.
std::vector<std::vector<bool>> closure(std::size_t nodes, const std::vector<Arc>& arcs,
                                       const std::vector<bool>& isLate, std::size_t count) {
  std::vector reaches(nodes, std::vector<bool>(nodes));
  for (std::size_t i = 0; i < nodes; ++i) reaches[i][i] = true;
  for (std::size_t i = 0; i < count; ++i) {
    if (!isLate[i]) reaches[arcs[i].from][arcs[i].to] = true;
  }
  for (std::size_t via = 0; via < nodes; ++via) {
    for (std::size_t a = 0; a < nodes; ++a) {
      for (std::size_t b = 0; reaches[a][via] && b < nodes; ++b) {
        if (reaches[via][b]) reaches[a][b] = true;
      }
    }
  }
  return reaches;
}

TEST(Ordering, AgreesWithABruteForceSearch) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::size_t> owners(1 + random() % 10);
    for (std::size_t& owner : owners) owner = random() % 3;
    std::vector<Arc> arcs(random() % 16);
    for (Arc& arc : arcs) arc = {random() % owners.size(), random() % owners.size()};

    const Ordering ordering = orderGraph(owners, arcs);
    ASSERT_EQ(ordering.nodes.size(), owners.size());
    std::vector<std::size_t> place(owners.size());
    std::vector<const Ordering::Group*> groupOf(owners.size());
    for (const Ordering::Group& group : ordering.groups) {
      for (std::size_t i = group.first; i < group.first + group.count; ++i) {
        place[ordering.nodes[i]] = i;
        groupOf[ordering.nodes[i]] = &group;
      }
    }
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      const auto [from, to] = arcs[i];
      const bool closesCycle = closure(owners.size(), arcs, ordering.isLate, i)[to][from];
      ASSERT_EQ(ordering.isLate[i], closesCycle) << "seed " << seed;
      ASSERT_EQ(place[from] >= place[to], closesCycle) << "seed " << seed;
      ASSERT_TRUE(!closesCycle || (groupOf[from] == groupOf[to] && groupOf[to]->isCycle));
    }
  }
}

TEST(Ordering, RunsAnInstrumentInOnePieceBetweenItsModulatorAndItsEffect) {
  // Owner 0 has a modulator (3) and an effect (4). Owner 1 has the chain 0, 1, 2.
  const Ordering ordering = orderGraph({1, 1, 1, 0, 0}, {{0, 1}, {1, 2}, {3, 1}, {2, 4}});
  EXPECT_EQ(ordering.nodes, (std::vector<std::size_t>{3, 0, 1, 2, 4}));
}

TEST(Ordering, ARingOfFiftyThousandDoesNotOverflowTheStack) {
  constexpr std::size_t kNodes = 50'000;
  std::vector<Arc> arcs(kNodes);
  for (std::size_t i = 0; i < kNodes; ++i) arcs[i] = {i, (i + 1) % kNodes};
  const Ordering ordering = orderGraph(std::vector<std::size_t>(kNodes), arcs);
  EXPECT_EQ(ordering.groups.size(), 1U);
  EXPECT_TRUE(ordering.isLate.back());
}

}  // namespace
}  // namespace polebank::test
