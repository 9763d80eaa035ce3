// Sound input for the systems on which it is a stream of its own. It has its own thread, so nothing
// that happens to it can hold up the output.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <stop_token>
#include <string>

#include "server/audio/device.h"
#include "server/audio/input_bridge.h"

namespace polebank::server {

/// What a recording thread is asked for, and where it leaves the sound.
class InputFeed {
 public:
  /// For longer than this without sound, an input counts as lost.
  static constexpr double kPatienceSeconds = 3;

  InputFeed(const DeviceFormat& output, int inputs)
      : rate(output.rate), block(output.block), channels(inputs), bridge(rate, channels, block) {}

  void deliver(const std::string& device, std::span<const float> interleaved, int width);

  /// Logs it, unless it is no news.
  void complain(const std::string& reason);

  const int rate;
  const int block;
  const int channels;
  InputBridge bridge;

 private:
  std::string lastReason_;
  bool isHeard_ = false;
};

/// Opens the input and feeds it until it is told to stop. Throws a Refusal if it will not open or
/// is lost, and is then called again.
using Capture = std::function<void(InputFeed&, const std::stop_token&)>;

/// `output`, which now also hears that many channels.
std::unique_ptr<Device> withInput(std::unique_ptr<Device> output, int channels, Capture capture);

// With no `name` each takes the usual input. Either way it keeps to the first that it opens, so
// that a laptop's own microphone never stands in for one that is unplugged.
Capture pulseCapture(std::string name);
/// `usual` is the output's own card or PCM.
Capture alsaCapture(std::string name, std::string usual);

}  // namespace polebank::server
