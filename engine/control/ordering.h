// The order in which a graph's nodes can run. It deals in indices alone.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace polebank {

struct Arc {
  std::size_t from;
  std::size_t to;
};

struct Ordering {
  /// One node, or all the nodes of a cycle in an order that suits its arcs that are not late.
  struct Group {
    std::size_t first;  ///< its place in `nodes`
    std::size_t count;
    bool isCycle;
  };

  std::vector<std::size_t> nodes;
  std::vector<Group> groups;
  std::vector<bool> isLate;  ///< for each arc: whether it closed a cycle among those before it
};

/// Puts every node after those that feed it. Nodes of one owner (an instrument) are kept together
/// where the arcs allow it.
Ordering orderGraph(const std::vector<std::size_t>& owners, const std::vector<Arc>& arcs);

/// Names each node's strongly connected component by one of its members.
std::vector<std::size_t> findComponents(std::size_t count, const std::vector<Arc>& arcs);

/// Adds the arcs within each component one by one, and marks those that would close a cycle.
std::vector<bool> findLateArcs(const std::vector<std::size_t>& component,
                               const std::vector<Arc>& arcs);

struct Rank {
  std::size_t place = 0;
  std::uint64_t kind = 0;

  auto operator<=>(const Rank&) const = default;
};

/// For a graph without cycles. Again and again, the nodes of the lowest rank among those that wait
/// for no other make a group. Returns the number of each node's group.
std::vector<std::size_t> groupByRank(const std::vector<Rank>& ranks, const std::vector<Arc>& arcs);

}  // namespace polebank
