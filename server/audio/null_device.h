#pragma once

#include <thread>

#include "server/audio/device.h"

namespace polebank::server {

/// Asks for sound in real time by the system's clock, and plays it nowhere.
class NullDevice final : public Device {
 public:
  explicit NullDevice(const DeviceRequest& request);

  [[nodiscard]] DeviceFormat format() const override { return format_; }
  [[nodiscard]] bool isGone() const override { return false; }
  void start(AudioSource& source) override;

 private:
  void run(const std::stop_token& stop, AudioSource& source) const;

  DeviceFormat format_;
  std::jthread thread_;
};

}  // namespace polebank::server
