#include "engine/control/probe_setter.h"

#include <algorithm>

namespace polebank {
namespace {

auto holding(const std::shared_ptr<SignalProbe>& probe) {
  return [&probe](const PlacedProbe& each) { return each.probe == probe; };
}

}  // namespace

std::shared_ptr<SignalProbe> ProbeSetter::addToOutput(OutputPort output) {
  auto probe = std::make_shared<SignalProbe>();
  output.node->outputProbes.push_back({output.port, probe});
  recompile(*output.node);
  return probe;
}

std::shared_ptr<SignalProbe> ProbeSetter::addToChannel(int channel) {
  auto probe = std::make_shared<SignalProbe>();
  patch_.channelProbes().push_back({static_cast<std::size_t>(channel), probe});
  edits_.begin();
  return probe;
}

std::shared_ptr<InputProbe> ProbeSetter::addToInputs(Node& node) {
  auto probe = node.inputProbes.emplace_back(std::make_shared<InputProbe>());
  recompile(node);
  return probe;
}

void ProbeSetter::remove(Node& node, const std::shared_ptr<SignalProbe>& probe) {
  if (std::erase_if(node.outputProbes, holding(probe)) > 0) recompile(node);
}

void ProbeSetter::remove(Node& node, const std::shared_ptr<InputProbe>& probe) {
  if (std::erase(node.inputProbes, probe) > 0) recompile(node);
}

void ProbeSetter::removeFromChannel(const std::shared_ptr<SignalProbe>& probe) {
  if (std::erase_if(patch_.channelProbes(), holding(probe)) > 0) edits_.begin();
}

bool ProbeSetter::isOn(const Node& node, const std::shared_ptr<SignalProbe>& probe) {
  return std::ranges::any_of(node.outputProbes, holding(probe));
}

bool ProbeSetter::isOn(const Node& node, const std::shared_ptr<InputProbe>& probe) {
  return std::ranges::find(node.inputProbes, probe) != node.inputProbes.end();
}

void ProbeSetter::recompile(const Node& node) {
  node.instrument->markEdited();
  edits_.begin();
}

}  // namespace polebank
