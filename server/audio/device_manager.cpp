#include "server/audio/device_manager.h"

#include <chrono>
#include <utility>

#include "engine/format.h"

namespace polebank::server {
namespace {

constexpr std::chrono::seconds kFirstSearchPatience{3};
constexpr double kSearchSeconds = 0.25;

}  // namespace

DeviceManager::DeviceManager(DeviceRequest request) : request_(std::move(request)) {
  format_ = NullDevice(standInRequest()).format();
  prepareSoundLibraries(request_);
  if (request_.backend == "none") return;
  search();
  if (search_.wait_for(kFirstSearchPatience) == std::future_status::ready) {
    takeFind();
  } else {
    log_.warn("the sound server does not answer, so nothing will be heard until it does");
  }
  if (line_) format_ = line_->device->format();
  // From now on any sound is better than none, and a change of rate costs the voices' state.
  request_.rate = format_.rate;
  request_.insistsOnRate = false;
}

void DeviceManager::start(AudioSource& source, OnChange onChange) {
  source_ = &source;
  onChange_ = std::move(onChange);
  if (line_) {
    line_->watchdog->connect(source, false);
  } else {
    standIn_.emplace(standInRequest()).start(source);
  }
}

void DeviceManager::stop() {
  standIn_.reset();
  if (line_) line_->watchdog->disconnect();
}

void DeviceManager::search() {
  search_ = std::async(std::launch::async, [old = std::move(line_), request = request_]() mutable {
    old.reset();
    auto line = std::make_unique<Line>();
    line->device = openDevice(request);
    line->watchdog = std::make_unique<DeviceWatchdog>(line->device->format(), steadySeconds());
    line->device->start(*line->watchdog);
    return line;
  });
}

void DeviceManager::takeFind() {
  nextSearch_ = steadySeconds() + kSearchSeconds;
  try {
    line_ = search_.get();
    lastReason_.clear();
    // If JACK dies on stage, or the card is pulled, the laptop's own speakers are no substitute.
    request_.backend = line_->device->format().backend;
    request_.passedOver = line_->device->passedOver();
  } catch (const std::exception& error) {
    if (request_.insistsOnRate && dynamic_cast<const UnfitDevice*>(&error) != nullptr) throw;
    if (std::exchange(lastReason_, error.what()) == error.what()) return;
    log_.warn(fmt::format("waiting for the sound device, unheard: {}", error.what()));
  }
}

/// Null if all is well.
const char* DeviceManager::trouble() const {
  const bool isRacing = line_->watchdog->isRacing();
  // A card races both when it is pulled and when it has a long overload to catch up with.
  if (line_->device->isGone()) return isRacing ? "has gone, or has fallen far behind" : "has gone";
  if (isRacing) return "no longer keeps time";
  return line_->watchdog->isStalled(steadySeconds()) ? "has stopped asking for sound" : nullptr;
}

void DeviceManager::poll() {
  if (request_.backend == "none") return;
  if (search_.valid()) {
    if (search_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) takeFind();
  } else if (!line_ && steadySeconds() >= nextSearch_) {
    search();
  }
  if (!line_) return;

  const char* what = trouble();
  if (what == nullptr) {
    if (standIn_) playOnDevice();
    if (const DeviceFormat now = line_->device->format(); now != format_) change(now);
    return;
  }
  if (!standIn_) {
    ++losses_;
    log_.error(
        fmt::format("the sound device is lost: it {}; keeping the patch for its return", what));
    playOnStandIn();
  }
  if (line_->device->isGone()) search();
}

DeviceRequest DeviceManager::standInRequest() const {
  DeviceRequest request = request_;
  if (request.backend != "none") request.block = DeviceRequest{}.block;  // quick to stop
  return request;
}

void DeviceManager::playOnStandIn() {
  line_->watchdog->disconnect();
  standIn_.emplace(standInRequest());
  format_ = standIn_->format();
  onChange_(format_);
  standIn_->start(*source_);
}

void DeviceManager::playOnDevice() {
  standIn_.reset();
  change(line_->device->format());
  line_->watchdog->connect(*source_, true);
}

void DeviceManager::change(const DeviceFormat& format) {
  const DeviceFormat old = std::exchange(format_, format);
  request_.rate = format.rate;
  onChange_(format);
  if (format.name == old.name && format.block == old.block) return;  // only its timing is news
  log_.inform(fmt::format("playing on {} ({}): {} Hz, blocks of {}", format.backend,
                          printable(format.name), format.rate, format.block));
}

}  // namespace polebank::server
