#pragma once

#include <string>

#include "clients/panel/gate.h"
#include "clients/panel/query_service.h"

namespace polebank::clients::panel {

/// What each request gets, once it has passed the gate: the page, OSCQuery or a bridge.
class PanelSite {
 public:
  /// `name` is for people to know it by. The poller must outlive it.
  PanelSite(Poller& poller, const io::SocketAddress& server, Gate gate, std::string name);

  /// This must outlive whoever is given it.
  [[nodiscard]] Site handlers();

  /// Call it a few times a second.
  void tick(double now) { queries_.tick(now); }

 private:
  void respond(const Request& request, const Respond& respond);
  void route(const Request& request, Respond respond);
  [[nodiscard]] std::optional<Response> refuseSocket(const Request& request) const;
  std::unique_ptr<SocketListener> openSocket(const Request& request, WebSocket& socket);

  Poller& poller_;
  io::SocketAddress server_;
  Gate gate_;
  std::string name_;
  QueryService queries_;
};

}  // namespace polebank::clients::panel
