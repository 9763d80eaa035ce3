#include "engine/synths/compiled_def.h"

#include <algorithm>

namespace polebank {
namespace {

std::vector<bool> findNeededNodes(const UgenGraph& graph) {
  std::vector<bool> effects;
  effects.reserve(graph.nodes.size());
  for (const UgenGraph::Node& node : graph.nodes) effects.push_back(node.ugen->traits().hasEffect);
  return graph.withSources(effects);
}

}  // namespace

CompiledDef::CompiledDef(const SynthDef& def, const Format& format, float* audioRows)
    : graph(def, format),
      isNeeded(findNeededNodes(graph)),
      program(graph, isNeeded, format.simd.lanes, audioRows),
      gauge(graph, isNeeded, format.simd.lanes),
      busUses(findBusUses(graph, isNeeded, format)),
      controls(def.controls.size()) {
  for (const BusUse& use : busUses) {
    if (use.control != BusUse::kNoControl) controls[use.control].namesBus = true;
    if (use.space == BusAccess::Space::kAudio && use.kind != BusAccess::Kind::kAdd) {
      startsExactly = false;
    }
  }
  for (const UgenGraph::Node& node : graph.nodes) {
    if (node.type == "OffsetOut") startsExactly = true;
    if (node.type != "Control" || node.rate != Rate::kScalar) continue;
    for (int i = 0; i < node.outputs; ++i) controls[node.special + i].isFixed = true;
  }
}

}  // namespace polebank
