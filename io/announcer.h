#pragma once

#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "io/descriptor.h"
#include "protocol/osc/peer.h"

namespace polebank::io {

/// This machine's host name, without its domain.
std::string machineName();

/// What people see when they browse, as "Polebank on studio".
std::string announcedName();

/// Announces a port through Avahi for as long as it lives, so that other machines can find it by
/// browsing. Avahi may be missing, start later or restart. All the waiting for it is done on a
/// thread of its own.
class Announcer {
 public:
  /// Called on that thread.
  using Log = std::function<void(const std::string&)>;

  /// `types` are such as "_osc._udp". `bound` is where the sockets listen; if that is only
  /// loopback, nothing happens at all.
  Announcer(std::vector<std::string> types, const std::vector<protocol::Peer>& bound, Log log);
  Announcer(const Announcer&) = delete;
  Announcer& operator=(const Announcer&) = delete;
  ~Announcer();

 private:
  Descriptor stop_;  ///< can be read once the thread is to end
  std::thread thread_;
};

}  // namespace polebank::io
