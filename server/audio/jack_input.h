#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "server/audio/device.h"
#include "server/audio/jack_client.h"

namespace polebank::server {

/// A JACK client's input ports. They are connected to the wanted device whenever that appears; JACK
/// itself makes a port silent while nothing is connected to it.
class JackInput {
 public:
  /// The client must outlive it, and stop calling `hear` first. Throws a Refusal.
  JackInput(JackClient& client, const DeviceRequest& request, std::size_t longestPeriod);

  /// Once the client is active. With no `name` it takes the hardware that `output` belongs to, or
  /// else the first, and keeps to that.
  void follow(std::string name, std::string output);

  /// JACK's thread. The first `count` of this cycle's `frames`, interleaved.
  std::span<const float> hear(std::size_t count, std::size_t frames) noexcept;

  [[nodiscard]] const std::vector<jack_port_t*>& ports() const { return ports_; }

 private:
  [[nodiscard]] std::vector<std::string> findSources();
  bool connect(const std::vector<std::string>& sources);

  JackClient& client_;
  std::vector<jack_port_t*> ports_;
  std::vector<float> interleaved_;
  std::string name_;
  std::string output_;
  std::string chosen_;
  std::jthread follower_;  ///< last, so that it stops first
};

std::vector<std::string> listJackInputs();

}  // namespace polebank::server
