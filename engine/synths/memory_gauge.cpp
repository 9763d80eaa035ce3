#include "engine/synths/memory_gauge.h"

#include <algorithm>

namespace polebank {

MemoryGauge::MemoryGauge(const UgenGraph& graph, const std::vector<bool>& chosen, int lanes)
    : graph_(graph), lanes_(lanes) {
  std::vector<bool> needed(graph.nodes.size());
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const UgenGraph::Node& node = graph.nodes[i];
    if (!chosen[i] || !node.ugen->traits().hasMemory) continue;
    users_.push_back(&node);
    for (const int input : node.ugen->traits().sizeInputs) {
      const int source = node.inputs[input].ugen;
      if (source != SynthDef::Source::kConstant) needed[source] = true;
    }
  }
  if (std::ranges::count(needed, true) == 0) return;

  // What would need the audio thread's things is left out, and counts as 0.
  needed = graph.withSources(needed);
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const Ugen::Traits& traits = graph.nodes[i].ugen->traits();
    const bool usesSamples = traits.access && traits.access->space == BusAccess::Space::kBuffers;
    if (graph.nodes[i].rate >= Rate::kAudio || traits.hasMemory || usesSamples) needed[i] = false;
  }
  sizes_.emplace(graph, needed, lanes, nullptr);
}

std::vector<double> MemoryGauge::measure(std::span<const float> controls, std::uint32_t seed,
                                         World& world, BufferTable buffers) {
  if (sizes_) {
    AlignedFloats rows(controls.size() * lanes_);
    for (std::size_t i = 0; i < controls.size(); ++i) rows.data()[i * lanes_] = controls[i];
    AlignedFloats state(static_cast<std::size_t>(sizes_->stateRows()) * lanes_);
    SynthLanes synths{.seeds = {seed}, .controls = rows.data()};
    PackPass pass{world, buffers, synths, state.data(), lanes_, bitFor(0)};
    sizes_->start(pass);
  }
  std::vector<double> floats;
  std::vector<float> values;
  for (const UgenGraph::Node* node : users_) {
    values.clear();
    for (const int input : node->ugen->traits().sizeInputs) {
      const SynthDef::Source source = node->inputs[input];
      values.push_back(sizes_ ? sizes_->valueOf(source) : graph_.constants[source.output]);
    }
    floats.push_back(node->ugen->floatsNeeded(values));
  }
  return floats;
}

}  // namespace polebank
