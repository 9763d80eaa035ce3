#pragma once

#include <map>
#include <memory>
#include <vector>

#include "clients/panel/poller.h"
#include "clients/panel/rate_limit.h"
#include "clients/panel/web_connection.h"

struct lws_context;
struct lws_vhost;

namespace polebank::clients::panel {

/// HTTP and WebSocket by libwebsockets, on one thread, with the limits on what clients may take.
class WebServer {
 public:
  static constexpr std::size_t kMaxConnections = 512;
  static constexpr std::size_t kMaxConnectionsOfAMachine = 128;
  static constexpr std::size_t kMaxSockets = 32;
  static constexpr double kRequestsASecond = 200;  ///< of one machine
  static constexpr double kRequestsAtOnce = 1'000;

  /// `listeners` are sockets that listen. The poller must outlive it.
  WebServer(Poller& poller, std::vector<io::Descriptor> listeners, Site site);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer();

  /// Waits for something to happen, here or in the poller, and deals with it.
  void serve();

  /// Call it a few times a second.
  void tick(double now);

 private:
  friend struct LibraryCalls;

  void accept(const io::Descriptor& listener);
  bool handleRequest(const std::shared_ptr<WebConnection>& connection);
  bool handleUpgrade(WebConnection& connection, std::string_view protocol);
  [[nodiscard]] std::optional<Response> refuseRequest(const std::optional<Request>& request);

  Poller& poller_;
  std::vector<io::Descriptor> listeners_;
  Site site_;
  std::map<lws*, std::shared_ptr<WebConnection>> connections_;
  std::map<protocol::IpAddress, RateLimit> rates_;
  lws_context* context_ = nullptr;
  lws_vhost* host_ = nullptr;
};

}  // namespace polebank::clients::panel
