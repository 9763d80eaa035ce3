#include "server/audio/capture.h"

#include <spdlog/spdlog.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "server/system/real_time.h"

namespace polebank::server {
namespace {

/// Hands a source each block's input before it asks for that block.
class SourceWithInput final : public AudioSource {
 public:
  SourceWithInput(AudioSource& source, InputBridge& bridge, std::size_t outputChannels)
      : source_(source), bridge_(bridge), outputChannels_(outputChannels) {}

  void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept override {
    source_.hear(bridge_.pull(interleaved.size() / outputChannels_));
    source_.fill(interleaved, time, afterXrun);
  }

  [[nodiscard]] bool isRacing() const noexcept override { return source_.isRacing(); }

 private:
  AudioSource& source_;
  InputBridge& bridge_;
  std::size_t outputChannels_;
};

class DeviceWithInput final : public Device {
 public:
  DeviceWithInput(std::unique_ptr<Device> output, int channels, Capture capture)
      : feed_(output->format(), channels),
        capture_(std::move(capture)),
        output_(std::move(output)) {}

  [[nodiscard]] DeviceFormat format() const override { return output_->format(); }
  [[nodiscard]] bool isGone() const override { return output_->isGone(); }
  [[nodiscard]] std::vector<std::string> passedOver() const override {
    return output_->passedOver();
  }

  void start(AudioSource& source) override {
    output_->start(
        source_.emplace(source, feed_.bridge, static_cast<std::size_t>(format().channels)));
    recorder_ = std::jthread([this](const std::stop_token& stop) { record(stop); });
  }

 private:
  void record(const std::stop_token& stop) {
    constexpr std::chrono::milliseconds kBetweenTries{500};
    takeAudioPriority();
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any alarm;
    while (!stop.stop_requested()) {
      try {
        capture_(feed_, stop);
      } catch (const std::exception& error) {
        if (!stop.stop_requested()) feed_.complain(error.what());
      }
      alarm.wait_for(lock, stop, kBetweenTries, [] { return false; });
    }
  }

  InputFeed feed_;
  Capture capture_;
  std::optional<SourceWithInput> source_;
  std::unique_ptr<Device> output_;
  std::jthread recorder_;  ///< these two last, so that their threads stop first
};

}  // namespace

void InputFeed::deliver(const std::string& device, std::span<const float> interleaved, int width) {
  if (!std::exchange(isHeard_, true)) {
    lastReason_.clear();
    spdlog::info("listening to {}", quote(device));
    if (width < channels) spdlog::warn("it has only {} of the {} input channels", width, channels);
  }
  bridge.push(interleaved, width);
}

void InputFeed::complain(const std::string& reason) {
  isHeard_ = false;
  if (std::exchange(lastReason_, reason) == reason) return;
  spdlog::warn("playing on without the input: {}", reason);
}

std::unique_ptr<Device> withInput(std::unique_ptr<Device> output, int channels, Capture capture) {
  if (channels == 0) return output;
  return std::make_unique<DeviceWithInput>(std::move(output), channels, std::move(capture));
}

}  // namespace polebank::server
