#pragma once

#include <jack/types.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace polebank::server {

inline std::string clientOf(const std::string& port) {
  return port.substr(0, port.find(':'));
}

/// A JACK client that can outlive its server.
///
/// libjack 1.9 may crash if a dead server's client is closed, destroys all such clients by itself
/// when the next is opened, and may deadlock if one closes while another opens. So our clients take
/// turns to call it, all die together, and are never touched again once dead.
class JackClient {
 public:
  using Process = std::function<void(jack_nframes_t frames, bool afterXrun)>;

  /// If no server answers, it is dead from the start.
  explicit JackClient(const std::string& name);
  JackClient(const JackClient&) = delete;
  JackClient& operator=(const JackClient&) = delete;
  ~JackClient();

  // These never block.
  [[nodiscard]] bool isAlive() const;
  [[nodiscard]] int rate() const;
  [[nodiscard]] int period() const;

  /// From now on JACK's thread calls `process`. Returns whether it will.
  bool activate(Process process);

  /// Returns once it is called no more.
  void stopProcessing();

  /// Null if it cannot be made.
  jack_port_t* addPort(const std::string& name, const char* type, unsigned long flags);
  [[nodiscard]] std::string nameOf(jack_port_t* port) const;
  bool connect(const std::string& from, const std::string& to);

  [[nodiscard]] std::vector<std::string> ports(const char* type, unsigned long flags) const;
  [[nodiscard]] std::vector<std::string> connectionsOf(jack_port_t* port) const;

  /// Frames from a cycle's start until what is written to that port in it is heard.
  [[nodiscard]] int playbackLatencyOf(const std::string& port) const;

  /// From now on `hasLostPort`, which never blocks, says whether that port has been removed.
  void watchPort(const std::string& port);
  [[nodiscard]] bool hasLostPort() const;

  struct Hooks;

 private:
  /// What `call` returns, or nothing much if the client is dead.
  template <class Call>
  auto whileAlive(Call call) const;

  jack_client_t* client_ = nullptr;
  std::unique_ptr<Hooks> hooks_;
  Process process_;
};

}  // namespace polebank::server
