#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "clients/panel/http.h"

struct lws;

namespace polebank::clients::panel {

/// One client of libwebsockets: its requests and their answers, and then perhaps a WebSocket. A
/// method that returns a bool says whether the connection is to stay open.
class WebConnection final : public WebSocket {
 public:
  /// A client with this much unread is taken to be dead.
  static constexpr std::size_t kMostUnsentBytes = std::size_t{8} << 20U;

  WebConnection(lws* handle, const protocol::IpAddress& client)
      : handle_(handle), client_(client) {}
  ~WebConnection() override { closeSocket(); }

  [[nodiscard]] const protocol::IpAddress& client() const { return client_; }

  /// Of the request that has just come. Nothing if it is neither a GET nor a HEAD.
  std::optional<Request> readRequest();
  void respond(Response response);
  /// For a refusal that cannot wait its turn, after which the connection closes.
  void respondAtOnce(const Response& response) const;
  bool writeResponse();

  /// The request is gone by the time the socket is open, so it is kept.
  void expectSocket(Request request) { upgrade_ = std::move(request); }
  [[nodiscard]] bool isSocket() const { return upgrade_.has_value(); }
  bool openSocket(const Site& site);
  void closeSocket();
  /// Null unless it is an open WebSocket.
  [[nodiscard]] SocketListener* listener() const { return listener_.get(); }
  bool receive(std::span<const char> fragment);
  bool writeFrames();

  void sendBinary(std::string_view bytes) override;
  void sendText(std::string_view text) override;
  void ping() override;
  [[nodiscard]] std::size_t unsent() const override { return unsentBytes_; }
  void setReading(bool reads) override;
  void close() override;

 private:
  struct Frame {
    int kind;
    std::string bytes;  ///< after the room that the library needs for its header
  };

  [[nodiscard]] bool writeHead(const Response& response, bool closes) const;
  [[nodiscard]] bool writeBody(std::string_view bytes, bool isLast) const;
  void enqueue(int kind, std::string_view bytes);

  lws* handle_;
  protocol::IpAddress client_;

  bool wantsBody_ = true;
  std::optional<Response> response_;
  std::optional<std::size_t> bodyWritten_;  ///< once the head is

  std::optional<Request> upgrade_;
  std::string message_;  ///< that is coming in
  std::deque<Frame> frames_;
  std::size_t unsentBytes_ = 0;
  bool isClosing_ = false;
  std::unique_ptr<SocketListener> listener_;
};

}  // namespace polebank::clients::panel
