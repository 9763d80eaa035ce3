#include "engine/synths/program.h"

#include <algorithm>
#include <limits>
#include <map>
#include <string_view>
#include <utility>

#include "engine/refusal.h"

namespace polebank {
namespace {

/// Gives out a pack's rows of state.
class StateLayout {
 public:
  StateLayout(const UgenGraph& graph, int firstRow) : rows_(firstRow) {
    for (const UgenGraph::Node& node : graph.nodes) {
      const Ugen::Traits& traits = node.ugen->traits();
      if (traits.sharedState.empty()) continue;
      Shared& shared = shared_[{traits.sharedState, node.rate}];
      shared.rows = std::max(shared.rows, traits.stateRows);
    }
    for (auto& [name, shared] : shared_) shared.first = take(shared.rows);
  }

  int firstRowFor(const UgenGraph::Node& node) {
    const Ugen::Traits& traits = node.ugen->traits();
    return traits.sharedState.empty() ? take(traits.stateRows)
                                      : shared_.at({traits.sharedState, node.rate}).first;
  }

  [[nodiscard]] int rows() const { return rows_; }

 private:
  struct Shared {
    int first = 0;
    int rows = 0;
  };

  int take(int rows) {
    if (rows > limits::kMaxStateRows - rows_) {
      throw Refusal("its UGens keep more than the limit of {} numbers", limits::kMaxStateRows);
    }
    return std::exchange(rows_, rows_ + rows);
  }

  int rows_;
  std::map<std::pair<std::string_view, Rate>, Shared> shared_;
};

}  // namespace

Program::Program(const UgenGraph& graph, const std::vector<bool>& chosen, int lanes,
                 float* audioRows)
    : lanes_(lanes), wires_(graph.constants.size()) {
  for (const UgenGraph::Node& node : graph.nodes) {
    firstWires_.push_back(static_cast<int>(wires_.size()));
    wires_.resize(wires_.size() + node.outputs);
  }
  placeSingleRows(graph, chosen);
  placeAudioRows(graph, chosen, audioRows);
  addSteps(graph, chosen);
}

const Wire& Program::wireOf(SynthDef::Source source) const {
  const bool isConstant = source.ugen == SynthDef::Source::kConstant;
  return wires_[(isConstant ? 0 : firstWires_[source.ugen]) + source.output];
}

void Program::placeSingleRows(const UgenGraph& graph, const std::vector<bool>& chosen) {
  std::vector<Wire*> single;
  const auto addOutputsAt = [&](Rate rate) {
    for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
      if (!chosen[i] || graph.nodes[i].rate != rate) continue;
      for (int k = 0; k < graph.nodes[i].outputs; ++k)
        single.push_back(&wires_[firstWires_[i] + k]);
    }
  };
  addOutputsAt(Rate::kScalar);
  heldRows_ = static_cast<int>(single.size());
  addOutputsAt(Rate::kControl);
  addOutputsAt(Rate::kDemand);
  for (std::size_t i = 0; i < graph.constants.size(); ++i) single.push_back(&wires_[i]);

  rows_ = AlignedFloats((single.size() + 1) * lanes_);
  for (Wire& wire : wires_) wire.rows = rows_.data() + single.size() * lanes_;  // the row of zeros
  for (std::size_t i = 0; i < single.size(); ++i) single[i]->rows = rows_.data() + i * lanes_;
  for (std::size_t i = 0; i < graph.constants.size(); ++i) {
    std::fill_n(wires_[i].rows, lanes_, graph.constants[i]);
  }
}

/// Rows are handed on once their last reader has run, the latest first, so few are in the cache.
void Program::placeAudioRows(const UgenGraph& graph, const std::vector<bool>& chosen,
                             float* audioRows) {
  // A demand-rate UGen reads its inputs whenever it is asked, so they must last.
  constexpr std::size_t kForEver = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> lastReaders(wires_.size());
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!chosen[i]) continue;
    for (const SynthDef::Source source : graph.nodes[i].inputs) {
      std::size_t& last = lastReaders[&wireOf(source) - wires_.data()];
      last = std::max(last, graph.nodes[i].rate == Rate::kDemand ? kForEver : i);
    }
  }

  std::vector<float*> free;
  std::multimap<std::size_t, float*> taken;  // by their last reader
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!chosen[i] || graph.nodes[i].rate != Rate::kAudio) continue;
    for (; !taken.empty() && taken.begin()->first < i; taken.erase(taken.begin())) {
      free.push_back(taken.begin()->second);
    }
    for (int wire = firstWires_[i]; wire < firstWires_[i] + graph.nodes[i].outputs; ++wire) {
      if (std::ssize(taken) == limits::kMaxAudioWires) {
        throw Refusal("it needs more than the limit of {} audio signals at once",
                      limits::kMaxAudioWires);
      }
      if (free.empty()) free.push_back(audioRows + taken.size() * kSliceFrames * lanes_);
      wires_[wire].rows = free.back();
      free.pop_back();
      taken.emplace(lastReaders[wire], wires_[wire].rows);
    }
  }
}

void Program::addSteps(const UgenGraph& graph, const std::vector<bool>& chosen) {
  std::size_t inputs = 0;
  for (const UgenGraph::Node& node : graph.nodes) inputs += node.inputs.size();
  inputs_.reserve(inputs);  // since both are pointed into
  steps_.reserve(graph.nodes.size());

  StateLayout layout(graph, heldRows_);
  int memories = 0;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!chosen[i]) continue;
    const UgenGraph::Node& node = graph.nodes[i];
    const UgenStep& step =
        steps_.emplace_back(UgenStep{.ugen = node.ugen.get(),
                                     .inputs = inputs_.data() + inputs_.size(),
                                     .outputs = wires_.data() + firstWires_[i],
                                     .inputCount = static_cast<int>(node.inputs.size()),
                                     .outputCount = node.outputs,
                                     .firstFloat = layout.firstRowFor(node) * lanes_,
                                     .memory = node.ugen->traits().hasMemory ? memories++ : 0,
                                     .frames = node.rate == Rate::kAudio ? kSliceFrames : 1,
                                     .rate = node.rate});
    for (const SynthDef::Source source : node.inputs) inputs_.push_back(&wireOf(source));
    for (int k = 0; k < node.outputs; ++k) step.outputs[k].source = &step;
    if (node.rate == Rate::kAudio || node.rate == Rate::kControl) sliceSteps_.push_back(step);
  }
  stateRows_ = layout.rows();
}

void Program::start(PackPass& pass) noexcept {
  for (const UgenStep& step : steps_) {
    UgenRun run(step, pass, 1);
    step.ugen->start(run);
  }
  std::copy_n(rows_.data(), heldRows_ * lanes_, pass.state);
}

void Program::play(PackPass& pass) noexcept {
  std::copy_n(pass.state, heldRows_ * lanes_, rows_.data());
  for (const UgenStep& step : sliceSteps_) {
    UgenRun run(step, pass, step.frames);
    step.ugen->process(run);
  }
}

}  // namespace polebank
