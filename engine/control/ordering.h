// The order in which a graph's nodes can run. It deals in indices alone.
#pragma once

#include <cstddef>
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
  std::vector<std::size_t> depths;  ///< for each node: more than that of any group that feeds it
  std::vector<bool> isLate;  ///< for each arc: whether it closed a cycle among those before it
};

/// Puts every node after those that feed it. Nodes of one owner (an instrument) are kept together
/// where the arcs allow it, and a chain is followed to its end so that few buffers are in use.
Ordering orderGraph(const std::vector<std::size_t>& owners, const std::vector<Arc>& arcs);

}  // namespace polebank
