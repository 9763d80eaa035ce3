// What the panel needs of HTTP and WebSocket, apart from the library that speaks them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "protocol/osc/peer.h"

namespace polebank::clients::panel {

/// A GET or a HEAD. A header that was not sent is empty.
struct Request {
  protocol::IpAddress client = {};
  std::string path = "/";
  std::vector<std::string> query = {};  ///< its parts between the &s, decoded
  std::string host = {};
  std::string origin = {};
  std::string accept = {};
  std::string cookie = {};
  std::string authorization = {};
  std::string subprotocols = {};
};

enum class Status : std::uint16_t {
  kOk = 200,
  kNoContent = 204,
  kBadRequest = 400,
  kUnauthorized = 401,
  kForbidden = 403,
  kNotFound = 404,
  kMethodNotAllowed = 405,
  kTooLarge = 413,
  kTooManyRequests = 429,
  kUnavailable = 503,
};

struct Response {
  Status status = Status::kOk;
  std::string type = {};
  std::string body = {};
  std::vector<std::pair<std::string, std::string>> headers = {};
};

inline Response refusalWith(Status status, const std::string& reason) {
  return {status, "text/plain; charset=utf-8", reason + "\n"};
}

/// To be called once, now or later. It does nothing if the client has gone.
using Respond = std::function<void(Response)>;

/// The subprotocol that the page asks for. An OSCQuery client asks for none.
inline constexpr const char* kPageSubprotocol = "polebank";

/// None of these waits, or calls the listener.
class WebSocket {
 public:
  WebSocket() = default;
  WebSocket(const WebSocket&) = delete;
  WebSocket& operator=(const WebSocket&) = delete;
  virtual ~WebSocket() = default;

  virtual void sendBinary(std::string_view bytes) = 0;
  virtual void sendText(std::string_view text) = 0;
  virtual void ping() = 0;
  [[nodiscard]] virtual std::size_t unsent() const = 0;
  /// While it is not read, TCP holds the other end back.
  virtual void setReading(bool reads) = 0;
  virtual void close() = 0;
};

/// Lives as long as its socket is open.
class SocketListener {
 public:
  SocketListener() = default;
  SocketListener(const SocketListener&) = delete;
  SocketListener& operator=(const SocketListener&) = delete;
  virtual ~SocketListener() = default;

  virtual void onBinary(std::string_view bytes) = 0;
  virtual void onText(std::string_view text) = 0;
  virtual void onPong() = 0;
  /// A few times a second.
  virtual void onTick(double now) = 0;
};

/// What a web server serves.
struct Site {
  std::function<void(const Request&, Respond)> respond;
  /// The answer, if the request may not become a WebSocket.
  std::function<std::optional<Response>(const Request&)> refuseSocket;
  std::function<std::unique_ptr<SocketListener>(const Request&, WebSocket&)> openSocket;
};

}  // namespace polebank::clients::panel
