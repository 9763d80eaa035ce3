#pragma once

#include <string>

#include "engine/format.h"

namespace polebank::server {

/// Tells systemd how the service is doing. Outside systemd it does nothing.
class SystemdNotifier {
 public:
  SystemdNotifier();

  static void ready();
  static void reloading();
  static void stopping();
  static void status(const std::string& text);

  /// Call it every round. The watchdog is fed only while `frame` moves on, so it catches a hang of
  /// either thread.
  void feed(Frame frame);

 private:
  double interval_ = 0;  ///< 0 if there is no watchdog
  double nextFeed_ = 0;
  Frame lastFrame_ = -1;
};

}  // namespace polebank::server
