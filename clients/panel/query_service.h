#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "clients/panel/http.h"
#include "clients/panel/patch_mirror.h"
#include "clients/panel/server_link.h"

namespace polebank::clients::panel {

/// OSCQuery: answers for the tree, and news for its WebSockets. It watches the patch only while it
/// is being asked, so that an unused panel costs the server nothing.
class QueryService {
 public:
  /// One client's WebSocket.
  class Subscription {
   public:
    static constexpr std::size_t kMaxPaths = 10'000;

    /// Both must outlive it.
    Subscription(QueryService& service, WebSocket& socket);
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;
    ~Subscription() { service_.subscriptions_.erase(this); }

    /// Takes a LISTEN or an IGNORE, and leaves commands that it does not know. Throws a Refusal.
    void obey(std::string_view json);

    void tellValue(const std::string& path, double value) const;
    void tellCommand(const char* command, const std::string& path) const;

   private:
    QueryService& service_;
    WebSocket& socket_;
    std::set<std::string> paths_;
  };

  QueryService(Poller& poller, const io::SocketAddress& server)
      : poller_(poller), server_(server) {}

  /// Has the server bring the mirror up to date first, so that an answer is never stale.
  void query(const std::string& path, const std::string& attribute, Respond respond);

  /// Call it a few times a second.
  void tick(double now);

 private:
  struct Query {
    std::string path;
    std::string attribute;
    Respond respond;
  };

  ServerLink& link();
  void startWatching();
  void askForWaiting();
  void hear(const protocol::Message& message);
  void tellOfStructure();
  void refuseAll(const std::string& reason);

  Poller& poller_;
  io::SocketAddress server_;
  std::optional<ServerLink> link_;
  PatchMirror mirror_;
  bool isWatching_ = false;
  bool isMirrorWhole_ = false;
  bool hasMissedNews_ = false;
  std::vector<PatchMirror::Change> edits_;  ///< since the last /patch.done
  std::vector<Query> waiting_;
  std::vector<Query> asked_;  ///< answered by the next /patch.done that has an ID
  double lastUsed_ = 0;
  double lastHeard_ = 0;
  std::set<const Subscription*> subscriptions_;
};

}  // namespace polebank::clients::panel
