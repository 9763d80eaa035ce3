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
  std::vector<bool> isFed(patch.nodes().size());
  for (const auto& each : patch.connections()) {
    if (takesSound(each->to)) isFed[each->to.node->index] = true;
  }
  std::vector<Parameter*> drones;
  for (const auto& each : patch.connections()) {
    const Node& source = *each->from.node;
    if (source.instrument->isMain() && !isFed[source.index] && takesSound(each->to)) {
      drones.push_back(&each->live);
    }
  }
  for (const auto& node : patch.nodes()) {
    for (std::size_t port = 0; node->instrument->isMain() && port < node->inputs.size(); ++port) {
      const Ramp& value = node->inputs[port];
      if (value.target() != 0 && takesSound({node.get(), port})) {
        drones.push_back(&node->live.input(port));
      }
    }
  }
  return drones;
}

}  // namespace polebank
