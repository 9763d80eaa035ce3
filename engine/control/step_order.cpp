#include "engine/control/step_order.h"

#include <algorithm>

#include "engine/control/ordering.h"

namespace polebank {
namespace {

using Role = Step::Role;

/// What is cheap goes as soon as it can. What is dear waits, and so gathers more lanes.
enum class Tier : std::uint8_t { kStateless, kSource, kProcessor, kLoop, kOut, kAbsorb };

/// From the highest bits down: the tier, what is known exactly, and a hash of the rest.
std::uint64_t makeKind(Tier tier, std::uint64_t known, std::uint64_t hash) {
  return std::uint64_t{static_cast<std::uint8_t>(tier)} << 61U | known << 40U | hash >> 24U;
}

std::uint64_t kindOf(const Node& node, Role role, PortSet wanted) {
  const Kernel::Traits& traits = node.live.kernel().traits();
  const auto& inputs = node.type->inputs;
  Tier tier = !inputs.empty() && inputs.front().name == "in" ? Tier::kProcessor : Tier::kSource;
  if (traits.stateRows == 0) tier = node.type == &outUnit() ? Tier::kOut : Tier::kStateless;
  if (role == Role::kAbsorb) tier = Tier::kAbsorb;

  // The note and out of /main mostly rest, and would only draw others out of their own lanes.
  const bool keepsApart = node.instrument->isMain() && isBuiltIn(*node.type);
  const std::uint64_t rows = std::min(traits.stateRows, 255);
  const std::uint64_t type = node.type - unitTypes().front();
  const std::uint64_t known =
      rows << 13U | type << 3U | static_cast<std::uint64_t>(role) << 1U | (keepsApart ? 1U : 0U);
  std::uint64_t hash = traits.sharing == Kernel::Sharing::kAnySettings ? 0 : node.likeness;
  if (traits.sharing == Kernel::Sharing::kSameOutputs) hash = mixHash(hash, wanted);
  return makeKind(tier, known, hash);
}

/// Vertex n is node n. In a loop, vertex n + count is the step at which node n absorbs its input.
class StepSorter {
 public:
  StepSorter(const Instrument& instrument, const std::vector<PortSet>& wanted)
      : instrument_(instrument), wanted_(wanted), count_(instrument.allNodes.size()) {
    order_.isLate.resize(instrument.connections.size());
    for (std::size_t i = 0; i < instrument.connections.size(); ++i) {
      const Connection& each = *instrument.connections[i];
      if (each.isLink() || instrument.staging.isLate(each.serial)) continue;
      arcs_.push_back({each.from.node->index, each.to.node->index});
      connectionOf_.push_back(i);
    }
    component_ = findComponents(count_, arcs_);
    isLate_ = findLateArcs(component_, arcs_);
    isLoop_.resize(count_);
    isSplit_.resize(count_);
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      order_.isLate[connectionOf_[i]] = isLate_[i];
      if (isLate_[i]) isLoop_[component_[arcs_[i].to]] = true;
    }
  }

  StepOrder run() {
    const bool hasLoops = std::ranges::find(isLoop_, true) != isLoop_.end();
    const std::vector<Arc> inner = hasLoops ? openLoops() : std::vector<Arc>();
    const std::vector<Rank> ranks = rankComponents();
    std::vector<Arc> between;
    for (const Arc arc : arcs_) {
      if (!isInLoop(arc)) between.push_back({component_[arc.from], component_[arc.to]});
    }
    const std::vector<std::size_t> outer = groupByRank(ranks, between);

    std::vector<Rank> innerRanks(2 * count_);
    std::vector<std::size_t> vertices;
    const auto add = [&](std::size_t node, Role role) {
      const std::size_t own = component_[node];
      const std::uint64_t kind = isLoop_[own] ? kindAt(node, role) : ranks[own].kind;
      order_.entries.push_back({instrument_.allNodes[node], role, kind,
                                isLoop_[own] ? ranks[own].kind : 0, outer[own], outer[own]});
      innerRanks[vertices.emplace_back(role == Role::kAbsorb ? node + count_ : node)] = {outer[own],
                                                                                         kind};
    };
    for (std::size_t node = 0; node < count_; ++node) {
      if (isIdle(node)) continue;
      add(node, isSplit_[node] ? Role::kEmit : Role::kWhole);
      if (isSplit_[node]) add(node, Role::kAbsorb);
    }
    if (hasLoops) {
      const std::vector<std::size_t> groups = groupByRank(innerRanks, inner);
      for (std::size_t i = 0; i < vertices.size(); ++i)
        order_.entries[i].group = groups[vertices[i]];
    }
    std::ranges::stable_sort(order_.entries, {}, &StepOrder::Entry::group);
    return std::move(order_);
  }

 private:
  [[nodiscard]] bool isInLoop(Arc arc) const { return component_[arc.from] == component_[arc.to]; }

  /// As the `note` of /main usually is.
  [[nodiscard]] bool isIdle(std::size_t node) const {
    return wanted_[node] == 0 &&
           instrument_.allNodes[node]->live.kernel().traits().stateRows == 0 &&
           std::ranges::none_of(arcs_, [node](Arc arc) { return arc.to == node; });
  }

  [[nodiscard]] std::uint64_t kindAt(std::size_t node, Role role) const {
    return kindOf(*instrument_.allNodes[node], role, wanted_[node]);
  }

  /// Returns the arcs that order the steps within the loops. If every way round a loop leads
  /// through a delay, the delays are split, and even its late connections then point forward.
  std::vector<Arc> openLoops() {
    for (std::size_t node = 0; node < count_; ++node) {
      isSplit_[node] = isLoop_[component_[node]] &&
                       instrument_.allNodes[node]->live.kernel().traits().delaysInput;
    }
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      const bool steers = instrument_.connections[connectionOf_[i]]->to.port != 0;
      if (isInLoop(arcs_[i]) && steers) isSplit_[arcs_[i].to] = false;
    }
    const auto opened = [&](Arc arc) {
      return Arc{arc.from, arc.to + (isSplit_[arc.to] ? count_ : 0)};
    };

    std::vector<Arc> inner;
    for (const Arc arc : arcs_) {
      if (isInLoop(arc)) inner.push_back(opened(arc));
    }
    const std::vector<std::size_t> left = findComponents(2 * count_, inner);
    std::vector<bool> isTight(count_);
    for (const auto [from, to] : inner) {
      if (left[from] == left[to]) isTight[component_[from]] = true;
    }

    inner.clear();
    for (std::size_t node = 0; node < count_; ++node) {
      if (isTight[component_[node]]) isSplit_[node] = false;
      if (isSplit_[node]) inner.push_back({node, node + count_});
    }
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      if (isInLoop(arcs_[i]) && !(isLate_[i] && isTight[component_[arcs_[i].to]])) {
        inner.push_back(opened(arcs_[i]));
      }
    }
    return inner;
  }

  /// Loops of the same nodes are of one kind, unless only one of them has its delays split.
  [[nodiscard]] std::vector<Rank> rankComponents() const {
    std::vector<Rank> ranks(count_);
    std::vector<bool> hasSplit(count_);
    for (std::size_t node = 0; node < count_; ++node) {
      const std::size_t own = component_[node];
      const std::uint64_t kind = kindAt(node, Role::kWhole);
      ranks[own].place = instrument_.staging.stageOf(node);
      ranks[own].kind += isLoop_[own] ? mixHash(kind, 0) : kind;
      hasSplit[own] = hasSplit[own] || isSplit_[node];
    }
    for (std::size_t own = 0; own < count_; ++own) {
      if (isLoop_[own])
        ranks[own].kind = makeKind(Tier::kLoop, hasSplit[own] ? 1 : 0, ranks[own].kind);
    }
    return ranks;
  }

  const Instrument& instrument_;
  const std::vector<PortSet>& wanted_;
  std::size_t count_;
  std::vector<Arc> arcs_;
  std::vector<std::size_t> connectionOf_;  ///< by arc
  std::vector<bool> isLate_;               ///< by arc
  std::vector<std::size_t> component_;     ///< by node
  std::vector<bool> isLoop_;               ///< by component
  std::vector<bool> isSplit_;              ///< by node
  StepOrder order_;
};

}  // namespace

StepOrder orderSteps(const Instrument& instrument, const std::vector<PortSet>& wanted) {
  return StepSorter(instrument, wanted).run();
}

}  // namespace polebank
