#include "clients/panel/query_service.h"

#include <algorithm>
#include <utility>

#include "clients/panel/json.h"
#include "clients/panel/query_tree.h"
#include "engine/refusal.h"
#include "protocol/osc/packet.h"

namespace polebank::clients::panel {

QueryService::Subscription::Subscription(QueryService& service, WebSocket& socket)
    : service_(service), socket_(socket) {
  service.subscriptions_.insert(this);
  service.link();
}

void QueryService::Subscription::obey(std::string_view json) {
  constexpr std::size_t kLongestPath = 256;
  const std::optional<Json> parsed = Json::parse(json);
  if (!parsed) throw Refusal("a text frame must be a JSON object with a COMMAND and its DATA");
  const std::string command = parsed->textAt("COMMAND");
  const std::string path = parsed->textAt("DATA");
  if (command == "IGNORE") paths_.erase(path);
  if (command != "LISTEN") return;
  if (!path.starts_with('/') || path.size() > kLongestPath) {
    throw Refusal("the DATA of a LISTEN must be a path, not {}", quote(path));
  }
  if (paths_.size() == kMaxPaths && !paths_.contains(path)) {
    throw Refusal("the limit of {} paths to LISTEN to is reached", kMaxPaths);
  }
  paths_.insert(path);
}

void QueryService::Subscription::tellValue(const std::string& path, double value) const {
  if (!paths_.contains(path)) return;
  socket_.sendBinary(protocol::encodeMessage({path, {static_cast<float>(value)}}));
}

void QueryService::Subscription::tellCommand(const char* command, const std::string& path) const {
  socket_.sendText(Json::object({{"COMMAND", command}, {"DATA", path}}).dump());
}

ServerLink& QueryService::link() {
  lastUsed_ = secondsNow();
  if (link_) return *link_;
  ServerLink::Events events{.onOnline = [this] { startWatching(); },
                            .onOffline =
                                [this](const std::string& reason) {
                                  isWatching_ = false;
                                  hasMissedNews_ = true;
                                  refuseAll(reason);
                                },
                            .onPacket =
                                [this](const std::string& packet) {
                                  for (const auto& timed : protocol::decodePacket(packet)) {
                                    hear(timed.message);
                                  }
                                }};
  ServerLink& made = link_.emplace(poller_, server_, std::nullopt, std::move(events));
  made.keepUp(lastUsed_);
  return made;
}

void QueryService::startWatching() {
  mirror_ = {};
  edits_.clear();
  isWatching_ = true;
  isMirrorWhole_ = false;
  link().send(protocol::encodeMessage({"/list.units", {}}));
  link().send(protocol::encodeMessage({"/patch.watch", {}}));
  askForWaiting();
}

void QueryService::query(const std::string& path, const std::string& attribute, Respond respond) {
  if (const std::optional<std::string>& reason = link().whyOffline()) {
    respond(refusalWith(Status::kUnavailable, *reason));
    return;
  }
  waiting_.push_back({path, attribute, std::move(respond)});
  askForWaiting();
}

/// One question at a time serves all who came before it, however many they are.
void QueryService::askForWaiting() {
  if (!isWatching_ || !asked_.empty() || waiting_.empty()) return;
  asked_ = std::exchange(waiting_, {});
  lastHeard_ = secondsNow();
  link().send(protocol::encodeMessage({"/patch.watch", {"asked"}}));
}

void QueryService::hear(const protocol::Message& message) {
  lastHeard_ = secondsNow();
  for (PatchMirror::Change& change : mirror_.hear(message)) {
    if (change.kind == PatchMirror::Change::Kind::kValue) {
      for (const Subscription* each : subscriptions_) each->tellValue(change.path, change.value);
    } else if (isMirrorWhole_) {
      edits_.push_back(std::move(change));
    }
  }
  if (message.address == "/fail" && !message.arguments.empty()) {
    const auto* reason = std::get_if<std::string>(&message.arguments.back());
    refuseAll(reason != nullptr ? *reason : "the server refuses");
  }
  if (message.address != "/patch.done") return;
  isMirrorWhole_ = true;
  tellOfStructure();
  if (message.arguments.empty()) return;
  for (const Query& each : std::exchange(asked_, {})) {
    each.respond(queryTree(mirror_, each.path, each.attribute));
  }
  askForWaiting();
}

/// Each path that has come or gone, and then the one container that holds them all.
void QueryService::tellOfStructure() {
  std::set<std::string> containers;
  if (std::exchange(hasMissedNews_, false)) containers.insert("/");
  for (const auto& [kind, path, value] : std::exchange(edits_, {})) {
    const bool isAdded = kind == PatchMirror::Change::Kind::kAdded;
    for (const Subscription* each : subscriptions_) {
      each->tellCommand(isAdded ? "PATH_ADDED" : "PATH_REMOVED", path);
    }
    containers.insert(path.substr(0, std::max<std::size_t>(path.rfind('/'), 1)));
  }
  if (containers.empty()) return;
  for (const Subscription* each : subscriptions_) {
    each->tellCommand("PATH_CHANGED", containers.size() == 1 ? *containers.begin() : "/");
  }
}

void QueryService::refuseAll(const std::string& reason) {
  for (std::vector<Query>* queries : {&asked_, &waiting_}) {
    for (const Query& each : std::exchange(*queries, {})) {
      each.respond(refusalWith(Status::kUnavailable, reason));
    }
  }
}

void QueryService::tick(double now) {
  constexpr double kPatienceSeconds = 5;
  constexpr double kUnusedSeconds = 30;
  if (!asked_.empty() && now > lastHeard_ + kPatienceSeconds) {
    refuseAll("the server does not answer");
  }
  if (!link_) return;
  if (!subscriptions_.empty() || !asked_.empty() || !waiting_.empty()) lastUsed_ = now;
  if (now < lastUsed_ + kUnusedSeconds) {
    link_->keepUp(now);
    return;
  }
  link_.reset();
  mirror_ = {};
  isWatching_ = hasMissedNews_ = false;
}

}  // namespace polebank::clients::panel
