#pragma once

#include <functional>
#include <future>
#include <memory>

#include "server/audio/device_watchdog.h"
#include "server/audio/null_device.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// Keeps the sound going to the wanted device as that comes and goes. While there is none, a
/// stand-in plays in real time, unheard, so that notes end and questions are answered.
///
/// It belongs to the control thread, and leaves whatever can block to another.
class DeviceManager {
 public:
  /// Told of each change of device or format. If the rate differs, nothing is rendering meanwhile.
  using OnChange = std::function<void(const DeviceFormat&)>;

  /// Looks for the device once. Throws an UnfitDevice if it is there but cannot do as asked.
  explicit DeviceManager(DeviceRequest request);

  [[nodiscard]] const DeviceFormat& format() const { return format_; }

  /// `source` is in use until `stop`.
  void start(AudioSource& source, OnChange onChange);
  void stop();

  /// Call it regularly.
  void poll();

  /// Whether the stand-in is playing although a device is wanted.
  [[nodiscard]] bool isWaiting() const { return standIn_ && request_.backend != "none"; }
  [[nodiscard]] int losses() const { return losses_; }

 private:
  struct Line {
    std::unique_ptr<DeviceWatchdog> watchdog;
    std::unique_ptr<Device> device;
  };

  void search();
  void takeFind();
  [[nodiscard]] const char* trouble() const;
  [[nodiscard]] DeviceRequest standInRequest() const;
  void playOnStandIn();
  void playOnDevice();
  void change(const DeviceFormat& format);

  DeviceRequest request_;
  DeviceFormat format_;
  AudioSource* source_ = nullptr;
  OnChange onChange_;
  ThrottledLog log_;
  std::string lastReason_;
  int losses_ = 0;
  double nextSearch_ = 0;
  std::future<std::unique_ptr<Line>> search_;
  std::unique_ptr<Line> line_;
  std::optional<NullDevice> standIn_;
};

}  // namespace polebank::server
