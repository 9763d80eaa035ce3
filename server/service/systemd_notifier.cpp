#include "server/service/systemd_notifier.h"

#include <systemd/sd-daemon.h>

#include "server/audio/device.h"

namespace polebank::server {

SystemdNotifier::SystemdNotifier() {
  std::uint64_t microseconds = 0;
  if (sd_watchdog_enabled(0, &microseconds) > 0) {
    interval_ = static_cast<double>(microseconds) * 1e-6 / 4;
  }
}

void SystemdNotifier::ready() {
  sd_notify(0, "READY=1");
}

void SystemdNotifier::reloading() {
  sd_notify(0, fmt::format("RELOADING=1\nMONOTONIC_USEC={:.0f}", steadySeconds() * 1e6).c_str());
}

void SystemdNotifier::stopping() {
  sd_notify(0, "STOPPING=1");
}

void SystemdNotifier::status(const std::string& text) {
  sd_notify(0, ("STATUS=" + text).c_str());
}

void SystemdNotifier::feed(Frame frame) {
  if (interval_ == 0 || frame == lastFrame_ || steadySeconds() < nextFeed_) return;
  lastFrame_ = frame;
  nextFeed_ = steadySeconds() + interval_;
  sd_notify(0, "WATCHDOG=1");
}

}  // namespace polebank::server
