#include "engine/control/ordering.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <span>
#include <utility>

namespace polebank {
namespace {

using Indices = std::vector<std::size_t>;
constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();

/// Each node's successors, in two flat arrays.
class Successors {
 public:
  Successors(std::size_t nodes, const std::vector<Arc>& arcs)
      : starts_(nodes + 2), targets_(arcs.size()) {
    for (const Arc& arc : arcs) ++starts_[arc.from + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const Arc& arc : arcs) targets_[starts_[arc.from + 1]++] = arc.to;
  }

  std::span<const std::size_t> operator[](std::size_t node) const {
    return std::span(targets_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

 private:
  Indices starts_;
  Indices targets_;
};

/// Kahn's algorithm for a graph without cycles. It stays with one owner for as long as it can, and
/// then prefers an owner that waits for no other, which can be finished in one go.
Indices sortByOwner(const Indices& owners, const std::vector<Arc>& arcs) {
  const std::size_t ownerCount = owners.empty() ? 0 : *std::ranges::max_element(owners) + 1;
  const Successors successors(owners.size(), arcs);
  Indices waitingFor(owners.size());
  Indices foreignArcs(ownerCount);
  for (const Arc& arc : arcs) {
    ++waitingFor[arc.to];
    if (owners[arc.from] != owners[arc.to]) ++foreignArcs[owners[arc.to]];
  }
  std::vector<Indices> ready(ownerCount);
  for (std::size_t node = owners.size(); node-- > 0;) {
    if (waitingFor[node] == 0) ready[owners[node]].push_back(node);
  }
  // An owner may stand in here more than once, or with nothing left to do.
  std::set<std::pair<bool, std::size_t>> candidates;
  const auto propose = [&](std::size_t owner) {
    if (!ready[owner].empty()) candidates.emplace(foreignArcs[owner] > 0, owner);
  };
  for (std::size_t owner = 0; owner < ownerCount; ++owner) propose(owner);

  Indices sorted;
  while (!candidates.empty()) {
    const std::size_t owner = candidates.extract(candidates.begin()).value().second;
    while (!ready[owner].empty()) {
      const std::size_t node = sorted.emplace_back(ready[owner].back());
      ready[owner].pop_back();
      for (const std::size_t next : successors[node]) {
        if (--waitingFor[next] == 0) ready[owners[next]].push_back(next);
        if (owners[next] == owner) continue;
        --foreignArcs[owners[next]];
        propose(owners[next]);
      }
    }
  }
  return sorted;
}

Indices placesIn(const Indices& sorted) {
  Indices places(sorted.size());
  for (std::size_t i = 0; i < sorted.size(); ++i) places[sorted[i]] = i;
  return places;
}

}  // namespace

/// Tarjan's algorithm. The search keeps its own stack, since a chain can be as long as the patch.
Indices findComponents(std::size_t count, const std::vector<Arc>& arcs) {
  struct Visit {
    std::size_t node;
    std::size_t nextArc;
  };
  const Successors successors(count, arcs);
  Indices component(count, kNone);
  Indices found(count, kNone);
  Indices lowest(count);
  Indices open;
  std::vector<Visit> path;
  std::size_t visits = 0;
  const auto enter = [&](std::size_t node) {
    found[node] = lowest[node] = visits++;
    open.push_back(node);
    path.push_back({node, 0});
  };
  const auto leave = [&](std::size_t node) {
    path.pop_back();
    if (!path.empty()) lowest[path.back().node] = std::min(lowest[path.back().node], lowest[node]);
    for (; lowest[node] == found[node] && component[node] == kNone; open.pop_back()) {
      component[open.back()] = node;
    }
  };
  for (std::size_t root = 0; root < count; ++root) {
    if (found[root] == kNone) enter(root);
    while (!path.empty()) {
      const std::size_t node = path.back().node;
      if (path.back().nextArc == successors[node].size()) {
        leave(node);
      } else if (const std::size_t next = successors[node][path.back().nextArc++];
                 found[next] == kNone) {
        enter(next);
      } else if (component[next] == kNone) {
        lowest[node] = std::min(lowest[node], found[next]);
      }
    }
  }
  return component;
}

std::vector<bool> findLateArcs(const Indices& component, const std::vector<Arc>& arcs) {
  std::vector<bool> isLate(arcs.size());
  std::vector<Indices> added(component.size());
  Indices seenFor(component.size(), kNone);
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    const auto [from, to] = arcs[i];
    if (component[from] != component[to]) continue;
    seenFor[to] = i;
    for (Indices stack{to}; !stack.empty() && seenFor[from] != i;) {
      const std::size_t node = stack.back();
      stack.pop_back();
      for (const std::size_t next : added[node]) {
        if (std::exchange(seenFor[next], i) != i) stack.push_back(next);
      }
    }
    isLate[i] = seenFor[from] == i;
    if (!isLate[i]) added[from].push_back(to);
  }
  return isLate;
}

Indices groupByRank(const std::vector<Rank>& ranks, const std::vector<Arc>& arcs) {
  const Successors successors(ranks.size(), arcs);
  Indices waitingFor(ranks.size());
  for (const Arc& arc : arcs) ++waitingFor[arc.to];
  std::map<Rank, Indices> ready;
  for (std::size_t node = 0; node < ranks.size(); ++node) {
    if (waitingFor[node] == 0) ready[ranks[node]].push_back(node);
  }
  Indices groups(ranks.size());
  for (std::size_t group = 0; !ready.empty(); ++group) {
    const auto lowest = ready.extract(ready.begin());
    for (const std::size_t node : lowest.mapped()) {
      groups[node] = group;
      for (const std::size_t next : successors[node]) {
        if (--waitingFor[next] == 0) ready[ranks[next]].push_back(next);
      }
    }
  }
  return groups;
}

Ordering orderGraph(const std::vector<std::size_t>& owners, const std::vector<Arc>& arcs) {
  const Indices component = findComponents(owners.size(), arcs);
  Ordering ordering{.nodes = {}, .groups = {}, .isLate = findLateArcs(component, arcs)};

  std::vector<Arc> between;
  std::vector<Arc> within;
  std::vector<bool> isCycle(owners.size());
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    const Arc outer{component[arcs[i].from], component[arcs[i].to]};
    if (outer.from != outer.to) {
      between.push_back(outer);
    } else if (ordering.isLate[i]) {
      isCycle[outer.from] = true;
    } else {
      within.push_back(arcs[i]);
    }
  }
  const Indices sorted = sortByOwner(owners, between);
  ordering.nodes = sorted;
  if (!within.empty()) {
    const Indices placeOfComponent = placesIn(sorted);
    ordering.nodes = sortByOwner(owners, within);
    std::ranges::stable_sort(ordering.nodes, {},
                             [&](std::size_t node) { return placeOfComponent[component[node]]; });
  }

  for (std::size_t i = 0; i < ordering.nodes.size(); ++i) {
    const std::size_t own = component[ordering.nodes[i]];
    if (i == 0 || own != component[ordering.nodes[i - 1]]) {
      ordering.groups.push_back({.first = i, .count = 0, .isCycle = isCycle[own]});
    }
    ++ordering.groups.back().count;
  }
  return ordering;
}

}  // namespace polebank
