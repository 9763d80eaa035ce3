#include "engine/control/layout.h"

#include <algorithm>
#include <span>

#include "engine/control/ordering.h"

namespace polebank {
namespace {

/// The patch with one vertex for each instrument, but one for each node of those that are opened.
struct CoarseGraph {
  CoarseGraph(const Patch& patch, std::vector<bool> opened)
      : isOpened(std::move(opened)), connections(patch.links().begin(), patch.links().end()) {
    for (const auto& instrument : patch.instruments()) {
      firstVertex.push_back(owners.size());
      owners.resize(owners.size() + (isOpened[instrument->index] ? instrument->allNodes.size() : 1),
                    instrument->index);
      if (!isOpened[instrument->index]) continue;
      std::ranges::copy_if(instrument->connections, std::back_inserter(connections),
                           [](const Connection* each) { return !each->isLink(); });
    }
    std::ranges::sort(connections, {}, &Connection::serial);  // the newest closes a cycle
    for (const Connection* each : connections) {
      arcs.push_back({vertexOf(*each->from.node), vertexOf(*each->to.node)});
    }
  }

  [[nodiscard]] std::size_t vertexOf(const Node& node) const {
    const std::size_t owner = node.instrument->index;
    return firstVertex[owner] + (isOpened[owner] ? node.index : 0);
  }

  std::vector<bool> isOpened;            ///< by instrument
  std::vector<std::size_t> firstVertex;  ///< by instrument
  std::vector<std::size_t> owners;       ///< by vertex
  std::vector<const Connection*> connections;
  std::vector<Arc> arcs;  ///< one for each connection
};

/// Opens instruments until none that is closed lies on a cycle. Most often /main is enough.
CoarseGraph openCycles(const Patch& patch) {
  constexpr std::size_t kMain = 0;
  for (std::vector<bool> opened(patch.instruments().size());;) {
    CoarseGraph graph(patch, opened);
    const std::vector<std::size_t> component = findComponents(graph.owners.size(), graph.arcs);
    for (const auto [from, to] : graph.arcs) {
      if (component[from] == component[to]) opened[graph.owners[from]] = true;
    }
    if (opened == graph.isOpened) return graph;
    if (opened[kMain] && !graph.isOpened[kMain]) {
      opened = graph.isOpened;
      opened[kMain] = true;
    }
  }
}

class LayoutMaker {
 public:
  explicit LayoutMaker(const Patch& patch)
      : graph_(openCycles(patch)),
        ordering_(orderGraph(graph_.owners, graph_.arcs)),
        blockOf_(graph_.owners.size()),
        stageCounts_(patch.instruments().size()),
        lastBlocks_(patch.instruments().size()) {
    for (const auto& instrument : patch.instruments()) {
      const bool isOpened = graph_.isOpened[instrument->index];
      layout_.stagings.push_back(
          {std::vector<std::size_t>(isOpened ? instrument->allNodes.size() : 0)});
    }
  }

  Layout run() {
    for (const Ordering::Group& group : ordering_.groups) {
      add(std::span(ordering_.nodes).subspan(group.first, group.count));
    }
    for (std::size_t i = 0; i < graph_.arcs.size(); ++i) {
      const std::size_t from = blockOf_[graph_.arcs[i].from];
      const std::size_t to = blockOf_[graph_.arcs[i].to];
      if (from != to) blockArcs_.push_back({from, to});
      if (from != to || !blocks_[to].isCycle || !ordering_.isLate[i]) continue;
      layout_.stagings[graph_.owners[graph_.arcs[i].to]].late.push_back(
          graph_.connections[i]->serial);
    }
    addSections(findLevels());
    return std::move(layout_);
  }

 private:
  /// `vertices` are one, or a cycle. A cycle within one instrument is that instrument's business.
  void add(std::span<const std::size_t> vertices) {
    const std::size_t firstOwner = graph_.owners[vertices.front()];
    const bool isCycle = std::ranges::any_of(
        vertices, [&](std::size_t vertex) { return graph_.owners[vertex] != firstOwner; });
    if (isCycle || blocks_.empty() || blocks_.back().isCycle ||
        blocks_.back().stages.back().instrument != firstOwner) {
      blocks_.push_back({{}, isCycle});
    }
    const std::size_t block = blocks_.size() - 1;
    std::vector<Layout::StageId>& stages = blocks_.back().stages;
    for (const std::size_t vertex : vertices) {
      const std::size_t owner = graph_.owners[vertex];
      if (stages.empty() || stages.back().instrument != owner) {
        // Two stages of one instrument never run side by side: both write how loud its voices are.
        if (stageCounts_[owner] > 0 && lastBlocks_[owner] != block) {
          blockArcs_.push_back({lastBlocks_[owner], block});
        }
        lastBlocks_[owner] = block;
        stages.push_back({owner, stageCounts_[owner]++});
      }
      blockOf_[vertex] = block;
      if (!graph_.isOpened[owner]) continue;
      layout_.stagings[owner].stages[vertex - graph_.firstVertex[owner]] = stages.back().stage;
    }
  }

  /// Blocks of one level do not feed each other. Instruments that could go early wait for the last
  /// of the others where they can, so that as many as possible share lanes and threads.
  std::vector<std::size_t> findLevels() {
    const auto isPlayed = [&](std::size_t block) {
      return !blocks_[block].isCycle && blocks_[block].stages.front().instrument != 0;
    };
    std::ranges::sort(blockArcs_, {}, &Arc::from);
    std::vector<std::size_t> levels(blocks_.size());
    for (const auto [from, to] : blockArcs_) levels[to] = std::max(levels[to], levels[from] + 1);
    std::size_t meeting = 0;
    for (std::size_t block = 0; block < blocks_.size(); ++block) {
      if (isPlayed(block)) meeting = std::max(meeting, levels[block]);
    }
    auto arc = blockArcs_.rbegin();
    for (std::size_t block = blocks_.size(); block-- > 0;) {
      std::size_t latest = meeting;
      for (; arc != blockArcs_.rend() && arc->from == block; ++arc) {
        latest = std::min(latest, levels[arc->to] - 1);
      }
      if (isPlayed(block)) levels[block] = latest;
    }
    return levels;
  }

  void addSections(const std::vector<std::size_t>& levels) {
    std::vector<std::vector<Layout::Section>> byLevel(std::ranges::max(levels) + 1,
                                                      std::vector<Layout::Section>(1));
    for (std::size_t block = 0; block < blocks_.size(); ++block) {
      std::vector<Layout::Section>& sections = byLevel[levels[block]];
      if (blocks_[block].isCycle) {
        sections.push_back(std::move(blocks_[block]));
      } else {
        sections.front().stages.push_back(blocks_[block].stages.front());
      }
    }
    for (std::vector<Layout::Section>& sections : byLevel) {
      for (Layout::Section& section : sections) {
        if (!section.stages.empty()) layout_.sections.push_back(std::move(section));
      }
    }
  }

  CoarseGraph graph_;
  Ordering ordering_;
  Layout layout_;
  std::vector<Layout::Section> blocks_;  ///< each one stage or one cycle, in an order that works
  std::vector<Arc> blockArcs_;
  std::vector<std::size_t> blockOf_;      ///< by vertex
  std::vector<std::size_t> stageCounts_;  ///< by instrument
  std::vector<std::size_t> lastBlocks_;   ///< by instrument
};

}  // namespace

Layout layOut(const Patch& patch) {
  return LayoutMaker(patch).run();
}

}  // namespace polebank
