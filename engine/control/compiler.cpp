#include "engine/control/compiler.h"

#include <algorithm>
#include <span>
#include <utility>

#include "engine/control/ordering.h"
#include "engine/units/catalog.h"

namespace polebank {
namespace {

class Compiler {
 public:
  explicit Compiler(const Patch& patch)
      : patch_(patch),
        plan_(std::make_unique<Plan>()),
        places_(patch.nodes().size()),
        reachesOut_(patch.instruments().size()) {}

  std::unique_ptr<Plan> run(int lanes, std::shared_ptr<Scratch> scratch) {
    const Ordering ordering = order();
    describeInstruments();
    layOut(ordering);
    for (std::size_t i = 0; i < patch_.connections().size(); ++i) {
      route(*patch_.connections()[i], ordering.isLate[i]);
    }
    for (const std::size_t node : ordering.nodes) assignBuffers(node);

    const bool fits =
        scratch && scratch->buffers() >= buffers_ && scratch->buffers() < 8 * buffers_;
    plan_->scratch = fits ? std::move(scratch) : std::make_shared<Scratch>(buffers_ * 3 / 2, lanes);
    return std::move(plan_);
  }

 private:
  /// Where a node has gone in the plan.
  struct Place {
    std::size_t section = 0;
    std::size_t stage = 0;
    std::size_t step = 0;
    std::array<int, kMaxOutputs> readers{};      ///< in its own stage, that have not run yet
    std::vector<const Connection*> directFeeds;  ///< from its own stage
  };

  [[nodiscard]] Ordering order() const {
    std::vector<std::size_t> owners;
    std::vector<Arc> arcs;
    owners.reserve(patch_.nodes().size());
    arcs.reserve(patch_.connections().size());
    for (const auto& node : patch_.nodes()) owners.push_back(node->instrument->index);
    for (const auto& each : patch_.connections()) {
      arcs.push_back({each->from.node->index, each->to.node->index});
    }
    return orderGraph(owners, arcs);
  }

  void describeInstruments() {
    for (const auto& instrument : patch_.instruments()) {
      plan_->instruments.emplace_back().voices = &instrument->live;
    }
    for (const auto& node : patch_.nodes()) {
      InstrumentPlan& owner = plan_->instruments[node->instrument->index];
      owner.nodes.push_back(&node->live);
      for (const auto& values : node->voiceValues) {
        if (values) owner.voiceValues.push_back(values.get());
      }
      owner.silence += node->live.kernel().traits().silence;
    }
    for (const auto& each : patch_.connections()) {
      const Node& source = *each->from.node;
      if (source.type == &noteUnit() && each->from.port == note_port::kGate) {
        plan_->instruments[source.instrument->index].usesGate = true;
      }
      if (each->to.node->type == &outUnit()) reachesOut_[each->to.node->instrument->index] = true;
    }
  }

  void layOut(const Ordering& ordering) {
    std::vector<Section>& sections = plan_->sections;
    for (const Ordering::Group& group : ordering.groups) {
      if (sections.empty() || sections.back().isCycle || group.isCycle) {
        sections.emplace_back().isCycle = group.isCycle;
      }
      std::vector<Stage>& stages = sections.back().stages;
      for (const std::size_t index : std::span(ordering.nodes).subspan(group.first, group.count)) {
        Node& node = *patch_.nodes()[index];
        if (stages.empty() || stages.back().voices != &node.instrument->live) {
          stages.emplace_back().voices = &node.instrument->live;
        }
        places_[index].section = sections.size() - 1;
        places_[index].stage = stages.size() - 1;
        places_[index].step = stages.back().steps.size();
        stages.back().steps.push_back(stepFor(node));
      }
    }
  }

  static Step stepFor(Node& node) {
    const bool isOut = node.type == &outUnit();
    // A lone output is always worked out, so that a cycle closed later finds its last frame.
    const PlannedOutput output{.wanted = isOut || node.type->outputs.size() == 1, .isSound = isOut};
    std::vector<PlannedInput> inputs(node.type->inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      inputs[i].voiceValues = node.voiceValues.at(i).get();
    }
    return {.node = &node.live,
            .inputs = std::move(inputs),
            .outputs = std::vector(node.type->outputs.size(), output),
            .feedsDevice = isOut};
  }

  Stage& stageOf(const Node& node) {
    const Place& place = places_[node.index];
    return plan_->sections[place.section].stages[place.stage];
  }

  Step& stepOf(const Node& node) { return stageOf(node).steps[places_[node.index].step]; }

  void route(Connection& connection, bool isLate) {
    Node& source = *connection.from.node;
    const Node& destination = *connection.to.node;
    const std::size_t port = connection.from.port;
    PlannedOutput& output = stepOf(source).outputs[port];
    output.wanted = true;

    Tap tap{Tap::Route::kDirect, kNoBuffer, &source.live, port, &connection.live};
    if (source.instrument != destination.instrument) {
      tap.route = isLate ? Tap::Route::kLateBus : Tap::Route::kBus;
      if (output.sum == kNoBuffer) {
        output.sum = reserve(1);
        stageOf(source).exports.push_back({output.sum, &source.live.bus(port)});
      }
      // With nothing patched to its `out`, what an instrument sends elsewhere is its sound.
      output.isSound |= !reachesOut_[source.instrument->index] && source.type != &noteUnit();
    } else if (isLate) {
      tap.route = Tap::Route::kLate;
    } else if (&stageOf(source) != &stageOf(destination)) {
      if (output.kept == kNoBuffer) output.kept = reserve(source.instrument->live.allPacks());
      tap.route = Tap::Route::kKept;
      tap.buffer = output.kept;
    } else {
      ++places_[source.index].readers.at(port);
      places_[destination.index].directFeeds.push_back(&connection);
    }
    stepOf(destination).inputs[connection.to.port].taps.push_back(tap);
  }

  /// A buffer is handed on as soon as its last reader has run, which keeps a pack in the L1 cache.
  void assignBuffers(std::size_t index) {
    Step& step = stepOf(*patch_.nodes()[index]);
    for (PlannedOutput& output : step.outputs) {
      if (!output.wanted) continue;
      if (free_.empty()) free_.push_back(reserve(1));
      output.buffer = free_.back();
      free_.pop_back();
    }

    std::array<std::size_t, kMaxInputs> nextTap{};
    for (const Connection* feed : places_[index].directFeeds) {
      std::vector<Tap>& taps = step.inputs[feed->to.port].taps;
      std::size_t& tap = nextTap.at(feed->to.port);
      while (taps[tap].depth != &feed->live) ++tap;
      taps[tap].buffer = stepOf(*feed->from.node).outputs[feed->from.port].buffer;
      if (--places_[feed->from.node->index].readers.at(feed->from.port) == 0) {
        free_.push_back(taps[tap].buffer);
      }
    }
    for (std::size_t port = 0; port < step.outputs.size(); ++port) {
      if (step.outputs[port].wanted && places_[index].readers.at(port) == 0) {
        free_.push_back(step.outputs[port].buffer);
      }
    }
  }

  Buffer reserve(int count) { return std::exchange(buffers_, buffers_ + count); }

  const Patch& patch_;
  std::unique_ptr<Plan> plan_;
  std::vector<Place> places_;     ///< by node
  std::vector<bool> reachesOut_;  ///< by instrument
  std::vector<Buffer> free_;
  int buffers_ = kFirstFreeBuffer;
};

}  // namespace

std::unique_ptr<Plan> compile(const Patch& patch, int lanes, std::shared_ptr<Scratch> scratch) {
  return Compiler(patch).run(lanes, std::move(scratch));
}

}  // namespace polebank
