#include "engine/control/drones.h"

#include <string_view>

namespace polebank {
namespace {

bool takesSound(InputPort input) {
  const std::string_view name = input.node->type->inputs[input.port].name;
  return name == "in" || name == "left" || name == "right";
}

}  // namespace

std::vector<Parameter*> findDrones(const Patch& patch) {
  const Instrument& main = *patch.instruments().front();
  std::vector<bool> isFed(main.allNodes.size());
  for (const Connection* each : main.connections) {
    if (each->to.node->instrument == &main && takesSound(each->to))
      isFed[each->to.node->index] = true;
  }
  std::vector<Parameter*> drones;
  for (Connection* each : main.connections) {
    const Node& source = *each->from.node;
    if (source.instrument == &main && !isFed[source.index] && takesSound(each->to)) {
      drones.push_back(&each->live);
    }
  }
  for (Node* node : main.allNodes) {
    for (std::size_t port = 0; port < node->inputs.size(); ++port) {
      if (node->inputs[port].target() != 0 && takesSound({node, port})) {
        drones.push_back(&node->live.input(port));
      }
    }
  }
  return drones;
}

}  // namespace polebank
