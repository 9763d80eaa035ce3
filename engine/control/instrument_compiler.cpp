#include "engine/control/instrument_compiler.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <span>

#include "engine/control/step_order.h"

namespace polebank {
namespace {

std::vector<PortSet> findWanted(const Instrument& instrument) {
  std::vector<PortSet> wanted;
  wanted.reserve(instrument.allNodes.size());
  for (const Node* node : instrument.allNodes) {
    // A lone output is always worked out, so that a cycle closed later finds its last frame.
    const std::size_t outputs = node->type->outputs.size();
    wanted.push_back(outputs == 1 || node->type == &outUnit() ? (1U << outputs) - 1 : 0);
    for (const PlacedProbe& each : node->outputProbes) wanted.back() |= 1U << each.place;
  }
  for (const Connection* each : instrument.connections) {
    const auto [source, port] = each->from;
    if (source->instrument == &instrument) wanted[source->index] |= 1U << port;
  }
  return wanted;
}

/// The most outputs that wait for a reader at any one time.
int countBuffers(const Stage& stage) {
  std::vector<int> users(stage.footprint.wires);
  int taken = 0;
  int most = 0;
  for (const Group& group : stage.groups) {
    for (const Step& step : group.steps) {
      for (std::size_t port = 0; port < step.outputs.size(); ++port) {
        users[step.firstWire + port] = step.outputs[port].readers;
      }
      taken += std::popcount(step.wanted);
    }
    most = std::max(most, taken);
    for (const Step& step : group.steps) {
      for (std::size_t port = 0; port < step.outputs.size(); ++port) {
        if (contains(step.wanted, port) && step.outputs[port].readers == 0) --taken;
      }
      for (const Tap& tap : step.taps) {
        if (tap.isOnWire() && --users[tap.wire] == 0) --taken;
      }
    }
  }
  return most;
}

void measure(Stage& stage) {
  stage.footprint.parts = 1;
  stage.footprint.buffers = countBuffers(stage);
  for (const Step& step : stage.steps) {
    ++stage.footprint.steps;
    stage.footprint.inputs += static_cast<int>(step.inputs.size());
    stage.footprint.taps += static_cast<int>(step.taps.size());
  }
}

class InstrumentCompiler {
 public:
  InstrumentCompiler(Instrument& instrument, const Format& format)
      : instrument_(instrument),
        format_(format),
        wanted_(findWanted(instrument)),
        order_(orderSteps(instrument, wanted_)),
        plan_(std::make_shared<InstrumentPlan>()) {}

  std::shared_ptr<const InstrumentPlan> run() {
    placeNodes();
    addExports();
    addProbes();
    addTaps();
    addSteps();
    return std::move(plan_);
  }

 private:
  /// Where a node has gone in the plan's arrays.
  struct Place {
    std::size_t stage;
    std::size_t firstInput;
    std::size_t firstOutput;
    int firstWire;
  };

  [[nodiscard]] bool isOwn(const Node* node) const { return node->instrument == &instrument_; }

  [[nodiscard]] std::size_t indexOf(InputPort input) const {
    return places_[input.node->index].firstInput + input.port;
  }

  PlannedOutput& plannedFor(OutputPort output) {
    return plan_->outputs[places_[output.node->index].firstOutput + output.port];
  }

  void placeNodes() {
    plan_->voices = &instrument_.live;
    const Staging& staging = instrument_.staging;
    plan_->stages.resize(staging.isOpened() ? std::ranges::max(staging.stages) + 1 : 1);
    std::size_t outputs = 0;
    for (Node* node : instrument_.allNodes) {
      const std::size_t stage = staging.stageOf(node->index);
      int& wires = plan_->stages[stage].footprint.wires;
      places_.push_back({stage, plan_->inputs.size(), outputs, wires});
      outputs += node->type->outputs.size();
      wires += static_cast<int>(node->type->outputs.size());

      plan_->nodes.push_back(&node->live);
      if (node->parking) plan_->parking.push_back(node->parking.get());
      plan_->silence += node->live.kernel().traits().silence;
      for (std::size_t port = 0; port < node->type->inputs.size(); ++port) {
        VoiceValues* values = node->voiceValues.at(port).get();
        plan_->inputs.push_back({{}, {}, values});
        if (values != nullptr) plan_->voiceValues.push_back(values);
      }
    }
    plan_->outputs.resize(outputs);
  }

  void addExports() {
    const bool reachesOut =
        std::ranges::any_of(instrument_.connections, [&](const Connection* each) {
          return isOwn(each->to.node) && each->to.node->type == &outUnit();
        });
    for (const Connection* each : instrument_.connections) {
      const auto [source, port] = each->from;
      if (!isOwn(source)) continue;
      if (source->type == &noteUnit() && port == note_port::kGate) plan_->usesGate = true;
      PlannedOutput& output = plannedFor(each->from);
      if (!each->isLink() || output.sum != PlannedOutput::kNoSum) continue;
      exportToBus(each->from);
      // With nothing patched to its `out`, what an instrument sends elsewhere is its sound.
      output.isSound = source->type == &outUnit() || (!reachesOut && source->type != &noteUnit());
    }
  }

  void exportToBus(OutputPort output) {
    Stage& stage = plan_->stages[places_[output.node->index].stage];
    plannedFor(output).sum = stage.sums++;
    stage.exports.push_back(&output.node->live.bus(output.port));
  }

  /// What only a probe hears does not count as sound, so it keeps no voice alive.
  void addProbes() {
    for (Node* node : instrument_.allNodes) {
      for (const auto& [port, probe] : node->outputProbes) {
        if (plannedFor({node, port}).sum == PlannedOutput::kNoSum) exportToBus({node, port});
        plan_->probedOutputs.push_back({&node->live.bus(port), probe});
      }
      for (const auto& probe : node->inputProbes) {
        const auto inputs =
            std::span(plan_->inputs).subspan(indexOf({node, 0}), node->inputs.size());
        plan_->probedInputs.push_back({&node->live, inputs, format_.simd.lanes, probe});
      }
    }
  }

  /// A counting sort puts the connections in the order of the inputs that they feed.
  void addTaps() {
    const std::vector<Connection*>& connections = instrument_.connections;
    std::vector<std::size_t> firstFeed(plan_->inputs.size() + 2);
    for (const Connection* each : connections) {
      if (isOwn(each->to.node)) ++firstFeed[indexOf(each->to) + 2];
    }
    std::partial_sum(firstFeed.begin(), firstFeed.end(), firstFeed.begin());
    std::vector<std::size_t> feeds(firstFeed.back());
    for (std::size_t i = 0; i < connections.size(); ++i) {
      if (isOwn(connections[i]->to.node)) feeds[firstFeed[indexOf(connections[i]->to) + 1]++] = i;
    }

    plan_->taps.reserve(feeds.size());
    plan_->busTaps.reserve(std::ranges::count_if(connections, &Connection::isLink));
    for (std::size_t i = 0; i < plan_->inputs.size(); ++i) {
      const std::size_t taps = plan_->taps.size();
      const std::size_t busTaps = plan_->busTaps.size();
      for (std::size_t feed = firstFeed[i]; feed < firstFeed[i + 1]; ++feed) addTap(feeds[feed]);
      plan_->inputs[i].taps = std::span(plan_->taps).subspan(taps);
      plan_->inputs[i].busTaps = std::span(plan_->busTaps).subspan(busTaps);
    }
  }

  void addTap(std::size_t index) {
    Connection& connection = *instrument_.connections[index];
    const auto [source, port] = connection.from;
    const bool closesWiderCycle = instrument_.staging.isLate(connection.serial);
    if (connection.isLink()) {
      plan_->busTaps.push_back({&source->live.bus(port), &connection.live, closesWiderCycle});
      return;
    }
    const Place& from = places_[source->index];
    PlannedOutput& output = plannedFor(connection.from);
    Tap tap{.route = order_.isLate[index] ? Tap::Route::kLate : Tap::Route::kDirect,
            .port = static_cast<std::uint8_t>(port),
            .wire = from.firstWire + static_cast<int>(port),
            .depth = &connection.live,
            .kept = nullptr,
            .source = &source->live};
    if (closesWiderCycle) {
      tap.route = Tap::Route::kLastFrame;
    } else if (from.stage != places_[connection.to.node->index].stage) {
      if (output.kept == nullptr) {
        auto kept = std::make_unique<KeptSignal>(instrument_.live.allPacks(), format_.simd.lanes);
        output.kept = plan_->kept.emplace_back(std::move(kept)).get();
      }
      tap.route = Tap::Route::kKept;
      tap.kept = output.kept;
    } else {
      ++output.readers;
    }
    plan_->taps.push_back(tap);
  }

  [[nodiscard]] Step stepFor(Node& node, Step::Role role) const {
    const Place& place = places_[node.index];
    const bool isOut = node.type == &outUnit();
    Step step{
        .node = &node.live,
        .inputs = std::span(plan_->inputs).subspan(place.firstInput, node.type->inputs.size()),
        .outputs = std::span(plan_->outputs).subspan(place.firstOutput, node.type->outputs.size()),
        .taps = {},
        .firstWire = place.firstWire,
        .wanted = wanted_[node.index],
        .role = role,
        .feedsDevice = isOut,
        .isFaded = isOut || !instrument_.isMain()};
    if (role == Step::Role::kAbsorb) {
      step.inputs = step.inputs.first(1);
      step.outputs = {};
      step.wanted = 0;
    }
    for (const PlannedInput& input : step.inputs.subspan(role == Step::Role::kEmit ? 1 : 0)) {
      for (const Tap& tap : input.taps) extend(step.taps, tap);
    }
    step.sends = isOut || std::ranges::any_of(step.outputs, [](const PlannedOutput& output) {
                   return output.kept != nullptr || output.sum != PlannedOutput::kNoSum;
                 });
    return step;
  }

  void addSteps() {
    const std::vector<StepOrder::Entry>& entries = order_.entries;
    plan_->steps.reserve(entries.size());
    plan_->groups.reserve(entries.size());
    plan_->loopGroups.reserve(std::ranges::count_if(entries, &StepOrder::Entry::loopKind));
    const StepOrder::Entry* last = nullptr;
    for (const StepOrder::Entry& entry : entries) {
      const Step& step = plan_->steps.emplace_back(stepFor(*entry.node, entry.role));
      const Kernel::Traits& traits = step.node->kernel().traits();
      const Group own{.kind = entry.kind,
                      .steps = {},
                      .sharesLanes = traits.sharing != Kernel::Sharing::kNone &&
                                     traits.stateRows <= kMostSharedRows};
      Stage& stage = plan_->stages[places_[entry.node->index].stage];
      if (last == nullptr || entry.outer != last->outer) {
        const Group loop{.kind = entry.loopKind, .steps = {}};
        extend(stage.groups, plan_->groups.emplace_back(entry.loopKind != 0 ? loop : own));
      }
      Group& outer = plan_->groups.back();
      extend(outer.steps, step);
      extend(stage.steps, step);
      if (entry.loopKind != 0) {
        if (outer.loop == nullptr || entry.group != last->group) {
          const Group& begun = plan_->loopGroups.emplace_back(own);
          if (outer.loopSize++ == 0) outer.loop = &begun;
        }
        extend(plan_->loopGroups.back().steps, step);
      }
      if (step.feedsDevice) stage.sums += format_.mixChannels();
      last = &entry;
    }
    static std::atomic<std::uint64_t> stagesMade = 0;
    for (Stage& stage : plan_->stages) {
      stage.voices = plan_->voices;
      stage.id = ++stagesMade;
      measure(stage);
    }
  }

  /// `next` follows them in their array.
  template <class T>
  static void extend(std::span<const T>& items, const T& next) {
    items = {&next - items.size(), items.size() + 1};
  }

  Instrument& instrument_;
  const Format& format_;
  std::vector<PortSet> wanted_;  ///< by node
  StepOrder order_;
  std::shared_ptr<InstrumentPlan> plan_;
  std::vector<Place> places_;  ///< by node
};

}  // namespace

std::shared_ptr<const InstrumentPlan> compileInstrument(Instrument& instrument,
                                                        const Format& format) {
  return InstrumentCompiler(instrument, format).run();
}

}  // namespace polebank
