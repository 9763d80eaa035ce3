#include "protocol/mapping/faders.h"

#include <algorithm>

#include "engine/units/catalog.h"

namespace polebank::protocol {

std::string shortestPath(InputPort input) {
  return input.node->type == &controlUnit() ? input.node->path() : input.path();
}

InputPort panOf(const Instrument& instrument) {
  const auto found = instrument.nodes.find("pan");
  if (found != instrument.nodes.end() && found->second->type == &controlUnit()) {
    return {found->second, 0};
  }
  return {instrument.nodes.at("out"), out_port::kPan};
}

std::vector<InputPort> fadersOf(const Instrument& instrument) {
  std::vector<InputPort> controls;
  std::vector<InputPort> inputs;
  for (const auto& [name, node] : instrument.nodes) {
    if (node->type == &controlUnit()) controls.push_back({node, 0});
    for (std::size_t port = 0; port < node->inputs.size(); ++port) {
      // A value of 0 is there to let a connection take over.
      const double value = node->inputs[port].target();
      if (value != 0 && value != node->type->inputs[port].initial) inputs.push_back({node, port});
    }
  }
  std::vector<InputPort>& chosen = controls.empty() ? inputs : controls;
  std::ranges::sort(chosen, {},
                    [](InputPort each) { return std::pair(each.node->index, each.port); });
  return chosen;
}

}  // namespace polebank::protocol
