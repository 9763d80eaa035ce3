#include "server/audio/null_device.h"

#include <chrono>
#include <vector>

#include "engine/format.h"
#include "server/system/real_time.h"

namespace polebank::server {

NullDevice::NullDevice(const DeviceRequest& request)
    : format_{.backend = "none",
              .name = "no device",
              .rate = request.rate.value_or(Format{}.rate),
              .block = request.block,
              .channels = request.channels} {}

void NullDevice::start(AudioSource& source) {
  thread_ = std::jthread([this, &source](const std::stop_token& stop) { run(stop, source); });
}

/// Each block is stamped with the time at which it was due, not the time at which the thread woke,
/// so timetags map to frames with no jitter at all.
void NullDevice::run(const std::stop_token& stop, AudioSource& source) const {
  constexpr double kMostSecondsBehind = 1;  // any further, and the lost time is given up
  std::vector<float> block(static_cast<std::size_t>(format_.block) * format_.channels);
  takeAudioPriority();
  double origin = steadySeconds();
  for (Frame frame = 0; !stop.stop_requested(); frame += format_.block) {
    const double elapsed = static_cast<double>(frame) / format_.rate;
    const double wait = origin + elapsed - steadySeconds();
    const bool isXrun = wait < -kMostSecondsBehind;
    if (isXrun) origin -= wait;
    std::this_thread::sleep_for(std::chrono::duration<double>(wait));
    source.fill(block, origin + elapsed, isXrun);
  }
}

}  // namespace polebank::server
