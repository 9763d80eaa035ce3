#include "engine/control/layout.h"

#include <algorithm>
#include <span>

#include "engine/control/ordering.h"
#include "engine/units/catalog.h"

namespace polebank {
namespace {

using Kind = Section::Kind;

Ordering orderPatch(const Patch& patch) {
  std::vector<std::size_t> owners;
  std::vector<Arc> arcs;
  owners.reserve(patch.nodes().size());
  arcs.reserve(patch.connections().size());
  for (const auto& node : patch.nodes()) owners.push_back(node->instrument->index);
  for (const auto& each : patch.connections()) {
    arcs.push_back({each->from.node->index, each->to.node->index});
  }
  return orderGraph(owners, arcs);
}

bool canShareKernel(const Node& a, const Node& b) {
  return a.type == b.type && a.settings == b.settings && a.list == b.list &&
         !a.live.kernel().traits().isPersonal &&
         a.live.kernel().traits().stateRows <= kMostGangRows;
}

/// Nodes of one depth cannot feed each other, so those that are alike can run as one.
void formGangs(std::size_t first, const std::vector<std::size_t>& depths, std::size_t lanes,
               Layout& layout) {
  struct Ranked {
    std::size_t depth;
    std::size_t likeness;
    std::size_t index;
    Node* node;
    auto operator<=>(const Ranked&) const = default;
  };
  std::vector<Ranked> ranked;
  ranked.reserve(layout.nodes.size() - first);
  for (Node* node : std::span(layout.nodes).subspan(first)) {
    ranked.push_back({depths[node->index], node->likeness, node->index, node});
  }
  std::ranges::sort(ranked);
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    layout.nodes[first + i] = ranked[i].node;
    const bool joins = i > 0 && layout.stages.back().count < lanes &&
                       ranked[i].depth == ranked[i - 1].depth &&
                       canShareKernel(*ranked[i].node, *ranked[i - 1].node);
    if (!joins) layout.stages.push_back({Kind::kGangs, first + i, 0, false});
    ++layout.stages.back().count;
  }
}

}  // namespace

Layout layOut(const Patch& patch, int lanes) {
  Ordering ordering = orderPatch(patch);
  Layout layout{.nodes = {}, .stages = {}, .isLate = std::move(ordering.isLate)};
  layout.nodes.reserve(ordering.nodes.size());
  std::size_t placed = 0;  // the nodes after these are waiting for their gangs
  const auto placeTheWaiting = [&] {
    formGangs(placed, ordering.depths, static_cast<std::size_t>(lanes), layout);
  };
  for (const Ordering::Group& group : ordering.groups) {
    for (std::size_t i = group.first; i < group.first + group.count; ++i) {
      Node* node = patch.nodes()[ordering.nodes[i]].get();
      if (!group.isCycle && node->instrument->isMain() && node->type != &outUnit()) {
        layout.nodes.push_back(node);
        continue;
      }
      placeTheWaiting();
      const Kind kind = group.isCycle ? Kind::kCycle : Kind::kIndependent;
      const bool startsCycle = group.isCycle && i == group.first;
      if (layout.stages.empty() || startsCycle || layout.stages.back().kind != kind ||
          layout.nodes.back()->instrument != node->instrument) {
        layout.stages.push_back({kind, i, 0, startsCycle});
      }
      ++layout.stages.back().count;
      layout.nodes.push_back(node);
      placed = layout.nodes.size();
    }
  }
  placeTheWaiting();
  return layout;
}

}  // namespace polebank
