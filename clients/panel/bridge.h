#pragma once

#include <optional>
#include <string>

#include "clients/panel/http.h"
#include "clients/panel/query_service.h"
#include "clients/panel/rate_limit.h"
#include "clients/panel/server_link.h"

namespace polebank::clients::panel {

/// Carries OSC between one WebSocket and a connection of its own to the server. So the server sees
/// each browser as a client, with its own answers, taps and notes.
class Bridge final : public SocketListener {
 public:
  static constexpr double kMessagesASecond = 2'000;
  static constexpr double kMessagesAtOnce = 10'000;
  static constexpr double kReleaseAfterSeconds = 4;  ///< of silence
  static constexpr double kCloseAfterSeconds = 60;

  struct Client {
    std::optional<protocol::IpAddress> guest;  ///< if it is to count as another machine
    bool isPage = false;                       ///< and not a client of OSCQuery
  };

  /// The socket, the poller and the service must outlive it.
  Bridge(WebSocket& socket, const Client& client, Poller& poller, const io::SocketAddress& server,
         QueryService& queries);
  ~Bridge() override { releaseNotes(); }

  void onBinary(std::string_view bytes) override;
  void onText(std::string_view text) override;
  void onPong() override { noteHeard(1); }
  void onTick(double now) override;

 private:
  void noteHeard(double cost);
  void regulate(double now);
  void releaseNotes();
  void passBack(std::string_view packet);
  void tellPage(const protocol::Message& message);
  void refuse(const std::string& address, const std::string& reason);

  WebSocket& socket_;
  Client client_;
  ServerLink link_;
  std::optional<QueryService::Subscription> subscription_;
  RateLimit rate_{kMessagesASecond, kMessagesAtOnce};
  bool isReading_ = true;
  bool mayHoldNotes_ = false;
  double lastHeard_ = secondsNow();
  double lastPing_ = lastHeard_;
};

/// Whether a visitor from the network may send it. The server holds a guest to its rules for other
/// machines in any case. This is a second fence, which also keeps out all that it does not know.
bool isOpenToGuests(const protocol::Message& message);

}  // namespace polebank::clients::panel
