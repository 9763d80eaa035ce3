#include "clients/panel/web_server.h"

#include <fcntl.h>
#include <libwebsockets.h>
#include <netinet/tcp.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "engine/refusal.h"
#include "io/socket_address.h"

namespace polebank::clients::panel {

/// The library's one callback, for all that happens on a connection.
struct LibraryCalls {
  /// No exception may pass through the library's C.
  static int call(lws* handle, lws_callback_reasons reason, void* /*user*/, void* in,
                  std::size_t size) {
    try {
      return handle == nullptr || dispatch(handle, reason, static_cast<char*>(in), size) ? 0 : -1;
    } catch (const std::exception& error) {
      fmt::print(stderr, "polectl: {}\n", error.what());
      return reason == LWS_CALLBACK_RAW_RX_FILE ? 0 : -1;
    }
  }

  /// Returns whether the connection is to stay open.
  static bool dispatch(lws* handle, lws_callback_reasons reason, const char* in, std::size_t size) {
    auto& server = *static_cast<WebServer*>(lws_context_user(lws_get_context(handle)));
    if (reason == LWS_CALLBACK_RAW_RX_FILE) server.poller_.dispatch();
    const auto found = server.connections_.find(handle);
    if (found == server.connections_.end()) return true;
    const std::shared_ptr<WebConnection> connection = found->second;
    switch (reason) {
      case LWS_CALLBACK_HTTP: return server.handleRequest(connection);
      case LWS_CALLBACK_HTTP_WRITEABLE: return connection->writeResponse();
      case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE: return server.handleUpgrade(*connection, in);
      case LWS_CALLBACK_ESTABLISHED: return connection->openSocket(server.site_);
      case LWS_CALLBACK_RECEIVE: return connection->receive({in, size});
      case LWS_CALLBACK_SERVER_WRITEABLE: return connection->writeFrames();
      case LWS_CALLBACK_RECEIVE_PONG:
        if (connection->listener() != nullptr) connection->listener()->onPong();
        return true;
      case LWS_CALLBACK_WS_PEER_INITIATED_CLOSE:
      case LWS_CALLBACK_CLOSED: connection->closeSocket(); return true;
      case LWS_CALLBACK_WSI_DESTROY: server.connections_.erase(found); return true;
      case LWS_CALLBACK_RAW_ADOPT:  // after a CONNECT
      case LWS_CALLBACK_RAW_RX:
      case LWS_CALLBACK_HTTP_BODY: return false;
      default: return true;
    }
  }

  /// The first serves HTTP, and sockets that name no subprotocol. An empty one ends the list.
  static const lws_protocols* protocols() {
    static const std::array<lws_protocols, 3> kProtocols = [] {
      std::array<lws_protocols, 3> made{};
      made[0].name = "oscquery";
      made[1].name = kPageSubprotocol;
      made[0].callback = made[1].callback = call;
      made[0].tx_packet_size = made[1].tx_packet_size = 1U << 17U;
      return made;
    }();
    return kProtocols.data();
  }
};

WebServer::WebServer(Poller& poller, std::vector<io::Descriptor> listeners, Site site)
    : poller_(poller), listeners_(std::move(listeners)), site_(std::move(site)) {
  lws_set_log_level(0, nullptr);
  lws_context_creation_info info{};
  info.options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_VALIDATE_UTF8;
  info.port = CONTEXT_PORT_NO_LISTEN_SERVER;
  info.protocols = LibraryCalls::protocols();
  info.user = this;
  info.uid = info.gid = -1;
  info.fd_limit_per_thread = kMaxConnections + 16;
  info.max_http_header_data = 16'384;
  info.timeout_secs = info.timeout_secs_ah_idle = 10;
  info.keepalive_timeout = 10;
  context_ = lws_create_context(&info);
  host_ = context_ != nullptr ? lws_create_vhost(context_, &info) : nullptr;

  lws_sock_file_fd_type own{};
  own.filefd = fcntl(poller.descriptor(), F_DUPFD_CLOEXEC, 0);  // the library will close it
  if (host_ == nullptr || lws_adopt_descriptor_vhost(host_, LWS_ADOPT_RAW_FILE_DESC, own,
                                                     info.protocols->name, nullptr) == nullptr) {
    throw Refusal("libwebsockets cannot start");
  }
  for (const io::Descriptor& listener : listeners_) {
    poller.watch(listener, [this, &listener] { accept(listener); });
  }
}

WebServer::~WebServer() {
  for (const io::Descriptor& listener : listeners_) poller_.forget(listener);
  lws_context_destroy(context_);
}

void WebServer::serve() {
  if (lws_service(context_, 0) < 0) throw Refusal("libwebsockets has stopped");
}

void WebServer::tick(double now) {
  std::erase_if(rates_, [now](const auto& each) { return each.second.isRested(now); });
  for (const auto& [handle, connection] : connections_) {
    if (connection->listener() != nullptr) connection->listener()->onTick(now);
  }
}

void WebServer::accept(const io::Descriptor& listener) {
  // What waits in the system's buffer can no longer be dropped for something newer.
  constexpr int kSendBufferBytes = 128 << 10;
  io::SocketAddress address;
  io::Descriptor socket(
      accept4(listener.get(), address.get(), &address.length, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (socket.get() < 0) return;
  const protocol::IpAddress client = address.peer().host;
  const auto isOwn = [&client](const auto& each) { return each.second->client() == client; };
  if (connections_.size() >= kMaxConnections ||
      std::cmp_greater_equal(std::ranges::count_if(connections_, isOwn),
                             kMaxConnectionsOfAMachine)) {
    return;
  }
  socket.setOption(IPPROTO_TCP, TCP_NODELAY, 1);
  socket.setOption(SOL_SOCKET, SO_SNDBUF, kSendBufferBytes);
  // The library closes what it is given, even if it fails.
  if (lws* handle = lws_adopt_socket_vhost(host_, fcntl(socket.get(), F_DUPFD_CLOEXEC, 0))) {
    connections_[handle] = std::make_shared<WebConnection>(handle, client);
  }
}

std::optional<Response> WebServer::refuseRequest(const std::optional<Request>& request) {
  if (!request) {
    Response refusal = refusalWith(Status::kMethodNotAllowed, "Only GET and HEAD are served.");
    refusal.headers.emplace_back("allow", "GET, HEAD");
    return refusal;
  }
  const double now = secondsNow();
  RateLimit& rate =
      rates_.try_emplace(request->client, kRequestsASecond, kRequestsAtOnce).first->second;
  if (rate.isExceeded(now)) {
    return refusalWith(Status::kTooManyRequests,
                       fmt::format("The limit is {} requests a second.", kRequestsASecond));
  }
  rate.spend(1, now);
  return std::nullopt;
}

bool WebServer::handleRequest(const std::shared_ptr<WebConnection>& connection) {
  const std::optional<Request> request = connection->readRequest();
  const std::optional<Response> refusal = refuseRequest(request);
  if (refusal) connection->respondAtOnce(*refusal);
  if (refusal || !request) return false;
  site_.respond(*request, [weak = std::weak_ptr(connection)](Response response) {
    if (const auto alive = weak.lock()) alive->respond(std::move(response));
  });
  return true;
}

bool WebServer::handleUpgrade(WebConnection& connection, std::string_view protocol) {
  const std::optional<Request> request = connection.readRequest();
  std::optional<Response> refusal = refuseRequest(request);
  if (!refusal && !equalIgnoringCase(protocol, "websocket")) {
    refusal = refusalWith(Status::kBadRequest, "Ask by HTTP/1.1, with no upgrade to HTTP/2.");
  }
  if (!refusal && request) refusal = site_.refuseSocket(*request);
  const auto isSocket = [](const auto& each) { return each.second->isSocket(); };
  if (!refusal &&
      std::cmp_greater_equal(std::ranges::count_if(connections_, isSocket), kMaxSockets)) {
    refusal = refusalWith(Status::kUnavailable,
                          fmt::format("The limit of {} WebSockets is reached.", kMaxSockets));
  }
  if (refusal) connection.respondAtOnce(*refusal);
  if (refusal || !request) return false;
  connection.expectSocket(*request);
  return true;
}

}  // namespace polebank::clients::panel
