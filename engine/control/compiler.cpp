#include "engine/control/compiler.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "engine/control/layout.h"
#include "engine/units/catalog.h"

namespace polebank {
namespace {

using Kind = Section::Kind;

/// A scratch is kept while it is large enough and not much too large.
std::shared_ptr<Scratch> scratchFor(Scratch::Size size, const Format& format,
                                    std::shared_ptr<Scratch> last) {
  using Size = Scratch::Size;
  bool fits = last != nullptr;
  for (const auto part : {&Size::buffers, &Size::kept, &Size::sums, &Size::tasks}) {
    fits = fits && last->size.*part >= size.*part && last->size.*part <= 8 * size.*part + 64;
    size.*part += size.*part / 2;
  }
  return fits ? std::move(last) : std::make_shared<Scratch>(size, format);
}

class Compiler {
 public:
  Compiler(const Patch& patch, const Format& format)
      : patch_(patch),
        format_(format),
        layout_(layOut(patch, format.simd.lanes)),
        plan_(std::make_unique<Plan>()),
        places_(patch.nodes().size()),
        reachesOut_(patch.instruments().size()),
        afterStage_(layout_.stages.size()) {}

  std::unique_ptr<Plan> run(std::shared_ptr<Scratch> scratch) {
    describeInstruments();
    addSteps();
    sortFeeds();
    for (std::size_t i = 0; i < patch_.connections().size(); ++i) prepareSource(i);
    plan_->taps.reserve(patch_.connections().size());
    plan_->busTaps.reserve(patch_.connections().size());
    for (Node* node : layout_.nodes) wire(*node);
    addSections();
    plan_->scratch = scratchFor(size_, format_, std::move(scratch));
    return std::move(plan_);
  }

 private:
  /// Where a node has gone in the plan's arrays.
  struct Place {
    std::size_t stage;
    std::size_t firstInput;
    std::size_t firstOutput;
  };

  enum class Way : std::uint8_t { kBus, kLate, kKept, kDirect };

  void describeInstruments() {
    for (const auto& instrument : patch_.instruments()) {
      InstrumentPlan& plan = plan_->instruments.emplace_back();
      plan.voices = &instrument->live;
      plan.nodes.reserve(instrument->nodes.size());
    }
    for (const auto& each : patch_.connections()) {
      const Node& source = *each->from.node;
      if (source.type == &noteUnit() && each->from.port == note_port::kGate) {
        plan_->instruments[source.instrument->index].usesGate = true;
      }
      if (each->to.node->type == &outUnit()) reachesOut_[each->to.node->instrument->index] = true;
    }
  }

  void addSteps() {
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    for (const Node* node : layout_.nodes) {
      places_[node->index] = {0, inputs, outputs};
      inputs += node->type->inputs.size();
      outputs += node->type->outputs.size();
    }
    plan_->inputs.resize(inputs);
    plan_->outputs.resize(outputs);
    readers_.resize(outputs);
    plan_->steps.resize(layout_.nodes.size());
    plan_->stages.reserve(layout_.stages.size());
    for (const Layout::Group& group : layout_.stages) {
      Stage& stage = plan_->stages.emplace_back();
      stage.voices = &layout_.nodes[group.first]->instrument->live;
      stage.steps = std::span(plan_->steps).subspan(group.first, group.count);
      for (std::size_t i = group.first; i < group.first + group.count; ++i) {
        places_[layout_.nodes[i]->index].stage = plan_->stages.size() - 1;
        plan_->steps[i] = stepFor(*layout_.nodes[i]);
        stage.feedsDevice = stage.feedsDevice || plan_->steps[i].feedsDevice;
      }
    }
  }

  Step stepFor(Node& node) {
    InstrumentPlan& owner = plan_->instruments[node.instrument->index];
    owner.nodes.push_back(&node.live);
    if (node.parking) owner.parking.push_back(node.parking.get());
    owner.silence += node.live.kernel().traits().silence;

    const Place& place = places_[node.index];
    const std::span inputs(plan_->inputs.data() + place.firstInput, node.type->inputs.size());
    for (std::size_t port = 0; port < inputs.size(); ++port) {
      inputs[port].value = &node.live.input(port);
      inputs[port].voiceValues = node.voiceValues.at(port).get();
      if (inputs[port].voiceValues != nullptr)
        owner.voiceValues.push_back(inputs[port].voiceValues);
    }
    const bool isOut = node.type == &outUnit();
    const std::span outputs(plan_->outputs.data() + place.firstOutput, node.type->outputs.size());
    // A lone output is always worked out, so that a cycle closed later finds its last frame.
    std::ranges::fill(outputs,
                      PlannedOutput{.wanted = isOut || outputs.size() == 1, .isSound = isOut});
    return {&node.live, inputs, outputs, isOut};
  }

  [[nodiscard]] std::size_t indexOf(InputPort input) const {
    return places_[input.node->index].firstInput + input.port;
  }

  [[nodiscard]] std::size_t indexOf(OutputPort output) const {
    return places_[output.node->index].firstOutput + output.port;
  }

  /// A counting sort of the connections by the input that they feed.
  void sortFeeds() {
    const auto& connections = patch_.connections();
    firstFeed_.resize(plan_->inputs.size() + 2);
    feeds_.resize(connections.size());
    for (const auto& each : connections) ++firstFeed_[indexOf(each->to) + 2];
    std::partial_sum(firstFeed_.begin(), firstFeed_.end(), firstFeed_.begin());
    for (std::size_t i = 0; i < connections.size(); ++i) {
      feeds_[firstFeed_[indexOf(connections[i]->to) + 1]++] = i;
    }
  }

  [[nodiscard]] bool isGanged(const Node& node) const {
    return layout_.stages[places_[node.index].stage].kind == Kind::kGangs;
  }

  [[nodiscard]] Way wayOf(std::size_t connection) const {
    const Node& from = *patch_.connections()[connection]->from.node;
    const Node& to = *patch_.connections()[connection]->to.node;
    if (from.instrument != to.instrument || isGanged(from) || isGanged(to)) return Way::kBus;
    if (layout_.isLate[connection]) return Way::kLate;
    return places_[from.index].stage == places_[to.index].stage ? Way::kDirect : Way::kKept;
  }

  /// Has the source put its signal where the connection will look for it.
  void prepareSource(std::size_t index) {
    const Connection& connection = *patch_.connections()[index];
    Node& source = *connection.from.node;
    const std::size_t from = places_[source.index].stage;
    const std::size_t to = places_[connection.to.node->index].stage;
    if (from < to) afterStage_[to] = std::max(afterStage_[to], from + 1);

    PlannedOutput& output = plan_->outputs[indexOf(connection.from)];
    output.wanted = true;
    if (isGanged(source)) {  // a gang works out what its first node is said to want
      Node& leader = *layout_.nodes[layout_.stages[from].first];
      plan_->outputs[indexOf(OutputPort{&leader, connection.from.port})].wanted = true;
    }
    const Way way = wayOf(index);
    if (way == Way::kDirect) ++readers_[indexOf(connection.from)];
    if (way == Way::kKept && output.kept == kNoBuffer) {
      output.kept = std::exchange(size_.kept, size_.kept + source.instrument->live.allPacks());
    }
    if (way != Way::kBus || isGanged(source)) return;
    if (output.sum == kNoBuffer) {
      output.sum = size_.buffers++;
      plan_->stages[from].exports.push_back({output.sum, &source.live.bus(connection.from.port)});
    }
    // With nothing patched to its `out`, what an instrument sends elsewhere is its sound.
    output.isSound |= !reachesOut_[source.instrument->index] && source.type != &noteUnit();
  }

  /// A buffer is handed on as soon as its last reader has run, which keeps a pack in the L1 cache.
  void wire(const Node& node) {
    const Place& place = places_[node.index];
    const std::size_t endOutput =
        place.firstOutput + (isGanged(node) ? 0 : node.type->outputs.size());
    for (std::size_t i = place.firstOutput; i < endOutput; ++i) {
      if (!plan_->outputs[i].wanted) continue;
      if (free_.empty()) free_.push_back(size_.buffers++);
      plan_->outputs[i].buffer = free_.back();
      free_.pop_back();
    }
    for (std::size_t i = place.firstInput; i < place.firstInput + node.type->inputs.size(); ++i) {
      const std::size_t taps = plan_->taps.size();
      const std::size_t busTaps = plan_->busTaps.size();
      for (std::size_t feed = firstFeed_[i]; feed < firstFeed_[i + 1]; ++feed) addTap(feeds_[feed]);
      plan_->inputs[i].taps = std::span(plan_->taps).subspan(taps);
      plan_->inputs[i].busTaps = std::span(plan_->busTaps).subspan(busTaps);
      plan_->inputs[i].isBare =
          firstFeed_[i] == firstFeed_[i + 1] && plan_->inputs[i].voiceValues == nullptr;
    }
    for (std::size_t i = place.firstOutput; i < endOutput; ++i) {
      if (plan_->outputs[i].wanted && readers_[i] == 0) free_.push_back(plan_->outputs[i].buffer);
    }
  }

  void addTap(std::size_t index) {
    Connection& connection = *patch_.connections()[index];
    LiveNode& source = connection.from.node->live;
    const PlannedOutput& output = plan_->outputs[indexOf(connection.from)];
    const auto add = [&](Tap::Route route, Buffer buffer) {
      plan_->taps.push_back({route, buffer, &source, connection.from.port, &connection.live});
    };
    switch (wayOf(index)) {
      case Way::kBus:
        plan_->busTaps.push_back(
            {&source.bus(connection.from.port), &connection.live, layout_.isLate[index]});
        break;
      case Way::kLate: add(Tap::Route::kLate, kNoBuffer); break;
      case Way::kKept: add(Tap::Route::kKept, output.kept); break;
      case Way::kDirect:
        add(Tap::Route::kDirect, output.buffer);
        if (--readers_[indexOf(connection.from)] == 0) free_.push_back(output.buffer);
        break;
    }
  }

  /// A section goes on for as long as its stages can run side by side. Two of one instrument
  /// cannot, since both write down how loud its voices are.
  void addSections() {
    std::vector<std::size_t> afterOwn(patch_.instruments().size());
    std::size_t first = 0;
    for (std::size_t i = 0; i < layout_.stages.size(); ++i) {
      const Layout::Group& group = layout_.stages[i];
      const std::size_t instrument = layout_.nodes[group.first]->instrument->index;
      const std::size_t after =
          std::max(afterStage_[i], std::exchange(afterOwn[instrument], i + 1));
      if (i == 0 || group.kind != layout_.stages[i - 1].kind || group.startsCycle ||
          (group.kind == Kind::kIndependent && after > first)) {
        first = i;
        plan_->sections.push_back({group.kind, {}});
      }
      plan_->sections.back().stages = std::span(plan_->stages).subspan(first, i + 1 - first);
      if (group.kind != Kind::kGangs) reserveSums(plan_->stages[i]);
    }
  }

  void reserveSums(Stage& stage) {
    const int tasks = Task::countFor(stage.voices->allPacks());
    stage.firstSum = size_.sums;
    stage.sumsPerTask =
        static_cast<int>(stage.exports.size()) + (stage.feedsDevice ? format_.mixChannels() : 0);
    size_.sums += tasks * stage.sumsPerTask;
    size_.tasks += tasks;
  }

  const Patch& patch_;
  const Format& format_;
  Layout layout_;
  std::unique_ptr<Plan> plan_;
  std::vector<Place> places_;            ///< by node
  std::vector<bool> reachesOut_;         ///< by instrument
  std::vector<std::size_t> afterStage_;  ///< by stage: how many must have run before it
  std::vector<int> readers_;             ///< by output: those in its stage that have not run yet
  std::vector<std::size_t> feeds_;       ///< connections
  std::vector<std::size_t> firstFeed_;   ///< by input: its place in `feeds_`
  std::vector<Buffer> free_;
  Scratch::Size size_{.buffers = kFirstFreeBuffer + kMaxOutputs};  // a gang's outputs come next
};

}  // namespace

std::unique_ptr<Plan> compile(const Patch& patch, const Format& format,
                              std::shared_ptr<Scratch> scratch) {
  return Compiler(patch, format).run(std::move(scratch));
}

}  // namespace polebank
