#include "server/audio/first_channels.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace polebank::server {
namespace {

/// Asks a source for more channels than it passes on.
class NarrowSource final : public AudioSource {
 public:
  NarrowSource(int channels, const DeviceFormat& device)
      : channels_(channels), played_(device.channels), wide_(channels_ * device.block) {}

  void connect(AudioSource& source) { source_ = &source; }

  void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept override {
    const std::size_t frames = std::min(interleaved.size() / played_, wide_.size() / channels_);
    source_->fill({wide_.data(), frames * channels_}, time, afterXrun);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      std::copy_n(&wide_[frame * channels_], played_, &interleaved[frame * played_]);
    }
  }

  void hear(std::span<const float> interleaved) noexcept override { source_->hear(interleaved); }
  [[nodiscard]] bool isRacing() const noexcept override { return source_->isRacing(); }

 private:
  std::size_t channels_;
  std::size_t played_;
  std::vector<float> wide_;
  AudioSource* source_ = nullptr;
};

class NarrowDevice final : public Device {
 public:
  NarrowDevice(int channels, std::unique_ptr<Device> device)
      : channels_(channels), source_(channels, device->format()), device_(std::move(device)) {}

  [[nodiscard]] DeviceFormat format() const override {
    DeviceFormat format = device_->format();
    format.channels = channels_;
    return format;
  }

  [[nodiscard]] bool isGone() const override { return device_->isGone(); }
  [[nodiscard]] std::vector<std::string> passedOver() const override {
    return device_->passedOver();
  }

  void start(AudioSource& source) override {
    source_.connect(source);
    device_->start(source_);
  }

 private:
  int channels_;
  NarrowSource source_;
  std::unique_ptr<Device> device_;  ///< last, so that its thread stops first
};

}  // namespace

std::unique_ptr<Device> withFirstOf(int channels, std::unique_ptr<Device> device) {
  return std::make_unique<NarrowDevice>(channels, std::move(device));
}

}  // namespace polebank::server
