#include "protocol/watch/patch_view.h"

#include <string_view>
#include <utility>

#include "protocol/mapping/span.h"
#include "protocol/native/readback.h"

namespace polebank::protocol::watch {
namespace {

bool isFull(const std::vector<Message>& news) {
  return news.size() >= PatchView::kMostNewsAtOnce;
}

/// A ramp that only smooths a step is told as that step, so that whoever set it reads it back.
float shownValue(const Ramp& ramp, const Controller& controller) {
  constexpr double kSmoothingSeconds = 0.05;
  const Frame now = controller.frame();
  const bool isNearlyThere = ramp.end() <= now + controller.format().frames(kSmoothingSeconds);
  return static_cast<float>(isNearlyThere ? ramp.target() : ramp.at(now));
}

bool hasName(std::string_view path, std::string_view name) {
  return path.substr(path.rfind('/') + 1) == name;
}

Message describeNode(const Node& node) {
  Message message{"/patch.node", {node.path(), std::string(node.type->name)}};
  for (std::size_t i = 0; i < node.type->settings.size(); ++i) {
    message.arguments.emplace_back(std::string(node.type->settings[i].name));
    message.arguments.push_back(readSetting(node, i));
  }
  return message;
}

Message describeInputs(const Node& node, const std::vector<float>& values) {
  Message message{"/patch.inputs", {node.path()}};
  for (std::size_t port = 0; port < values.size(); ++port) {
    const Span span = usualSpan(*node.type, node.settings, port);
    message.arguments.insert(
        message.arguments.end(),
        {std::string(node.type->inputs[port].name), values[port], static_cast<float>(span.low),
         static_cast<float>(span.high), span.curveName()});
  }
  return message;
}

/// Takes out what does not stay, for as long as there is room to tell of it.
template <class Parts, class Farewell>
void sweepOut(Parts& parts, std::vector<Message>& news, const Farewell& farewell) {
  for (auto part = parts.begin(); part != parts.end() && !isFull(news);) {
    if (part->second.stays) {
      ++part;
    } else {
      news.push_back(farewell(part->second));
      part = parts.erase(part);
    }
  }
}

}  // namespace

/// Each step leaves off once the news is full, and so none runs before the last one is through.
bool PatchView::catchUp(const Controller& controller, std::vector<Message>& news) {
  markWhatStays(controller.patch());
  tellWhatIsGone(news);
  tellInstruments(controller.patch(), news);
  tellNodes(controller, news);
  tellConnections(controller.patch(), news);
  return !isFull(news);
}

void PatchView::markWhatStays(const Patch& patch) {
  for (auto& [id, told] : instruments_) told.stays = false;
  for (auto& [node, told] : nodes_) told.stays = false;
  for (auto& [connection, told] : connections_) told.stays = false;

  for (const auto& [name, instrument] : patch.instrumentsByName()) {
    const auto found = instruments_.find(instrument->id);
    if (found != instruments_.end()) found->second.stays = true;
  }
  for (const auto& node : patch.nodes()) {
    const auto found = nodes_.find(node.get());
    if (found == nodes_.end()) continue;
    ToldNode& told = found->second;
    told.stays = isInPatch(*node) && told.instrument == node->instrument->id &&
                 told.type == node->type && told.likeness == node->likeness &&
                 hasName(told.path, node->name);
  }
  for (const auto& connection : patch.connections()) {
    const auto found = connections_.find(connection.get());
    if (found == connections_.end()) continue;
    ToldConnection& told = found->second;
    told.stays = !connection->isLeaving() && told.from == connection->from &&
                 told.to == connection->to && isStillTold(told.from.node) &&
                 isStillTold(told.to.node);
  }
}

bool PatchView::isStillTold(const Node* node) const {
  const auto found = nodes_.find(node);
  return found != nodes_.end() && found->second.stays;
}

void PatchView::tellWhatIsGone(std::vector<Message>& news) {
  sweepOut(connections_, news, [this](const ToldConnection& told) {
    const ToldNode& from = nodes_.at(told.from.node);
    const ToldNode& to = nodes_.at(told.to.node);
    return Message{"/patch.disconnect",
                   {fmt::format("{}/{}", from.path, from.type->outputs[told.from.port].name),
                    fmt::format("{}/{}", to.path, to.type->inputs[told.to.port].name)}};
  });
  const auto freed = [](const auto& told) { return Message{"/patch.free", {told.path}}; };
  sweepOut(nodes_, news, freed);
  sweepOut(instruments_, news, freed);
}

void PatchView::tellInstruments(const Patch& patch, std::vector<Message>& news) {
  for (const auto& instrument : patch.instruments()) {
    if (isFull(news)) return;
    if (!isInPatch(*instrument) || instruments_.contains(instrument->id)) continue;
    instruments_[instrument->id].path = instrument->path();
    news.push_back(
        {"/patch.instrument", {instrument->path(), std::int64_t{instrument->polyphony}}});
  }
}

void PatchView::tellNodes(const Controller& controller, std::vector<Message>& news) {
  for (const auto& node : controller.patch().nodes()) {
    if (isFull(news)) return;
    if (!isInPatch(*node)) continue;
    const auto found = nodes_.find(node.get());
    if (found == nodes_.end()) {
      ToldNode told{node->path(), node->instrument->id, node->type, node->likeness, {}};
      for (const Ramp& input : node->inputs) told.values.push_back(shownValue(input, controller));
      news.push_back(describeNode(*node));
      news.push_back(describeInputs(*node, told.values));
      nodes_.emplace(node.get(), std::move(told));
      continue;
    }
    for (std::size_t port = 0; port < node->inputs.size(); ++port) {
      const float value = shownValue(node->inputs[port], controller);
      if (std::exchange(found->second.values[port], value) == value) continue;
      news.push_back({"/patch.value", {InputPort{node.get(), port}.path(), value}});
    }
  }
}

void PatchView::tellConnections(const Patch& patch, std::vector<Message>& news) {
  for (const auto& each : patch.connections()) {
    if (isFull(news)) return;
    if (each->isLeaving() || !isInPatch(*each->from.node) || !isInPatch(*each->to.node)) continue;
    const auto depth = static_cast<float>(each->depth.target());
    const auto [told, isNew] =
        connections_.try_emplace(each.get(), ToldConnection{each->from, each->to, depth});
    if (!isNew && std::exchange(told->second.depth, depth) == depth) continue;
    news.push_back({"/patch.connect", {each->from.path(), each->to.path(), depth}});
  }
}

}  // namespace polebank::protocol::watch
