#include "engine/synths/bus_uses.h"

#include <algorithm>

namespace polebank {
namespace {

/// Follows sums of constants and a control, which is how nearly every bus is named.
class BusNumberTracer {
 public:
  BusNumberTracer(const UgenGraph& graph, const Format& format) : graph_(graph), format_(format) {}

  /// Returns false if there is nothing to note, as the buffer is the Synth's own.
  bool trace(SynthDef::Source first, BusUse& use) const {
    constexpr int kMostTerms = 16;
    constexpr int kAddition = 0;
    std::vector terms{first};
    for (int count = 0; !terms.empty() && use.isKnown; ++count) {
      const SynthDef::Source term = terms.back();
      terms.pop_back();
      if (term.ugen == SynthDef::Source::kConstant) {
        use.offset += graph_.constants[term.output];
        continue;
      }
      const UgenGraph::Node& node = graph_.nodes[term.ugen];
      if (node.type == "LocalBuf") return false;
      if (node.type == "NumOutputBuses") {
        use.offset += static_cast<float>(format_.channels);
      } else if (node.type == "Control" && use.control == BusUse::kNoControl) {
        use.control = node.special + term.output;
      } else if (node.type == "BinaryOpUGen" && node.special == kAddition && count < kMostTerms) {
        terms.insert(terms.end(), {node.inputs[0], node.inputs[1]});
      } else {
        use = {use.space, use.kind, 1, false};
      }
    }
    return true;
  }

 private:
  const UgenGraph& graph_;
  const Format& format_;
};

}  // namespace

std::vector<BusUse> findBusUses(const UgenGraph& graph, const std::vector<bool>& chosen,
                                const Format& format) {
  std::vector<BusUse> uses;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const UgenGraph::Node& node = graph.nodes[i];
    const std::optional<BusAccess>& access = node.ugen->traits().access;
    if (!chosen[i] || !access) continue;
    BusUse use{access->space, access->kind, access->count};
    if (BusNumberTracer(graph, format).trace(node.inputs[access->input], use)) uses.push_back(use);
  }
  return uses;
}

}  // namespace polebank
