#include "clients/panel/query_tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "clients/panel/json.h"
#include "protocol/native/clock_follower.h"

namespace polebank::clients::panel {
namespace {

enum Access : std::uint8_t { kNoValue, kReadOnly, kWriteOnly, kReadAndWrite };

constexpr auto kAttributes = std::to_array<std::string_view>(
    {"FULL_PATH", "CONTENTS", "TYPE", "ACCESS", "VALUE", "RANGE", "DESCRIPTION", "CLIPMODE"});

Response asResponse(const Json& json) {
  return {Status::kOk, "application/json", json.dump()};
}

Json rangeOf(double low, double high) {
  return Json::object({{"MIN", std::min(low, high)}, {"MAX", std::max(low, high)}});
}

Json entryAt(const std::string& path, const std::string& description, Access access) {
  return Json::object({{"FULL_PATH", path}, {"DESCRIPTION", description}, {"ACCESS", int{access}}});
}

Json methodAt(const std::string& path, const std::string& description, Access access,
              const char* types, std::initializer_list<Json::Member> more = {}) {
  Json method = entryAt(path, description, access);
  method.set("TYPE", types);
  for (const auto& [key, value] : more) method.set(key, value);
  return method;
}

Json containerAt(const std::string& path, const std::string& description, const Json& contents) {
  Json container = entryAt(path, description, kNoValue);
  container.set("CONTENTS", contents);
  return container;
}

/// The usual span is only a guess at what is of use, so it is stretched to hold the value.
Json inputAt(const std::string& path, const std::string& help, const PatchMirror::Input& input) {
  const auto [low, high] = std::minmax({input.low, input.high, input.value});
  return methodAt(path, help, kReadAndWrite, "f",
                  {{"VALUE", Json::array({input.value})},
                   {"RANGE", Json::array({rangeOf(low, high)})},
                   {"CLIPMODE", Json::array({"none"})}});
}

Json settingAt(const std::string& path, const std::string& help, const protocol::Argument& value) {
  const auto* text = std::get_if<std::string>(&value);
  const Json shown = text != nullptr ? Json(*text) : Json(protocol::numberIn(value).value_or(0));
  return methodAt(path, help, kReadOnly, text != nullptr ? "s" : "f",
                  {{"VALUE", Json::array({shown})}});
}

Json nodeAt(const std::string& path, const PatchMirror::Node& node, const PatchMirror& mirror) {
  if (node.isControl() && !node.inputs.empty()) {
    const PatchMirror::Input& input = node.inputs.front();
    Json control = inputAt(path, path.substr(path.rfind('/') + 1), input);
    control.set("RANGE", Json::array({rangeOf(input.low, input.high)}));
    return control;
  }
  Json contents = Json::object();
  for (const PatchMirror::Input& input : node.inputs) {
    contents.set(input.name, inputAt(fmt::format("{}/{}", path, input.name),
                                     mirror.helpFor(node.type, input.name), input));
  }
  for (const auto& [name, value] : node.settings) {
    contents.set(
        name, settingAt(fmt::format("{}/{}", path, name), mirror.helpFor(node.type, name), value));
  }
  return containerAt(path, node.type + ": " + mirror.helpFor(node.type), contents);
}

/// The messages that suit a fader, a button or a field of text.
Json verbsOf(const PatchMirror& mirror) {
  const Json tempoRange = rangeOf(protocol::native::kSlowestBpm, protocol::native::kFastestBpm);
  return Json::object(
      {{"note",
        methodAt("/note", "An instrument's path, a key, and a velocity; 0 releases.", kWriteOnly,
                 "sff",
                 {{"RANGE", Json::array({Json::object(), rangeOf(0, 127), rangeOf(0, 1)})}})},
       {"tempo",
        methodAt("/tempo", "Beats a minute.", kReadAndWrite, "f",
                 {{"VALUE", Json::array({mirror.tempo()})}, {"RANGE", Json::array({tempoRange})}})},
       {"panic", methodAt("/panic", "1 fades out every voice.", kWriteOnly, "i",
                          {{"RANGE", Json::array({Json::object({{"MIN", 0}, {"MAX", 1}})})}})},
       {"save", methodAt("/save", "Keeps the patch under this name.", kWriteOnly, "s")},
       {"load",
        methodAt("/load", "Replaces the patch by the one of this name.", kWriteOnly, "s")}});
}

/// Whether one is the other or lies within it.
bool isOnBranch(const std::string& one, const std::string& other) {
  return one == "/" || (one + "/").starts_with(other + "/") || other.starts_with(one + "/");
}

/// The root, with only what leads to `path` or lies within it. Nothing past the limit.
std::optional<Json> branchOf(const PatchMirror& mirror, const std::string& path, bool isWhole) {
  Json top = verbsOf(mirror);
  std::size_t nodes = 0;
  for (const auto& [name, instrument] : mirror.instruments()) {
    const std::string instrumentPath = "/" + name;
    if (!isOnBranch(path, instrumentPath)) continue;
    Json contents = Json::object();
    for (const auto& [nodeName, node] : instrument) {
      const std::string nodePath = fmt::format("{}/{}", instrumentPath, nodeName);
      if (!isOnBranch(path, nodePath) || (!isWhole && nodePath.size() > path.size())) continue;
      if (++nodes > kMostNodesInAnAnswer) return std::nullopt;
      contents.set(nodeName, nodeAt(nodePath, node, mirror));
    }
    // An instrument may have the name of a message.
    Json entry = top.find(name).value_or(entryAt(instrumentPath, "An instrument.", kNoValue));
    entry.set("CONTENTS", contents);
    top.set(name, entry);
  }
  return containerAt("/", "Polebank", top);
}

std::optional<Json> descend(Json entry, std::string_view path) {
  for (std::size_t first = 1; first < path.size();) {
    const std::string name(path.substr(first, path.find('/', first) - first));
    const std::optional<Json> child = entry.find("CONTENTS").value_or(Json::object()).find(name);
    if (!child) return std::nullopt;
    entry = *child;
    first += name.size() + 1;
  }
  return entry;
}

}  // namespace

Response queryTree(const PatchMirror& mirror, std::string path, const std::string& attribute) {
  if (!attribute.empty() && std::ranges::find(kAttributes, attribute) == kAttributes.end()) {
    return refusalWith(Status::kBadRequest, "That attribute is not one of those in ?HOST_INFO.");
  }
  if (path.size() > 1 && path.ends_with('/')) path.pop_back();
  const std::optional<Json> root =
      branchOf(mirror, path, attribute.empty() || attribute == "CONTENTS");
  if (!root) {
    return refusalWith(Status::kTooLarge,
                       fmt::format("That is past the limit of {} nodes in one answer. Ask for one "
                                   "instrument or node at a time.",
                                   kMostNodesInAnAnswer));
  }
  const std::optional<Json> entry = descend(*root, path);
  if (!entry) return refusalWith(Status::kNotFound, "There is nothing at that path.");
  if (attribute.empty()) return asResponse(*entry);
  if (const std::optional<Json> value = entry->find(attribute)) {
    return asResponse(Json::object({{attribute, *value}}));
  }
  return attribute == "VALUE" ? Response{Status::kNoContent} : asResponse(Json::object());
}

Response hostInfo(const std::string& name, const protocol::Peer& server,
                  const protocol::IpAddress& client) {
  Json extensions = Json::object();
  for (const char* each : {"ACCESS", "VALUE", "RANGE", "DESCRIPTION", "CLIPMODE", "HTML", "LISTEN",
                           "PATH_CHANGED", "PATH_ADDED", "PATH_REMOVED"}) {
    extensions.set(each, true);
  }
  Json info = Json::object({{"NAME", name},
                            {"EXTENSIONS", extensions},
                            {"OSC_PORT", int{server.port}},
                            {"OSC_TRANSPORT", "UDP"}});
  // Left out, it means this machine, which is what loopback stands for.
  if (!server.host.isLoopback() || client.isLoopback()) info.set("OSC_IP", server.host.text());
  return asResponse(info);
}

}  // namespace polebank::clients::panel
