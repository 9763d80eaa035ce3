#include "server/audio/input_bridge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "engine/limits.h"

namespace polebank::server {
namespace {

constexpr int kBridgeTaps = 48;
constexpr double kBridgeBeta = 9;
constexpr double kBridgeSeconds = 0.5;
constexpr double kLeastMarginSeconds = 0.003;
constexpr double kMostMarginSeconds = 0.1;
constexpr double kBridgeFadeSeconds = 0.005;

}  // namespace

InputBridge::InputBridge(int rate, int channels, int block)
    : rate_(rate),
      channels_(channels),
      filter_(kBridgeTaps, 1, kBridgeBeta),
      queue_(
          (static_cast<std::size_t>(kBridgeSeconds * rate) + 4 * static_cast<std::size_t>(block)) *
          channels_),
      store_(2 * queue_.room() / channels_ * channels_),
      usualMargin_(std::max(1.25 * block, kLeastMarginSeconds * rate)),
      margin_(usualMargin_),
      last_(channels_),
      fading_(channels_),
      block_(kLongestBlock * channels_) {}

void InputBridge::push(std::span<const float> interleaved, std::size_t channels) noexcept {
  std::array<float, limits::kMaxChannels> frame{};
  for (; interleaved.size() >= channels; interleaved = interleaved.subspan(channels)) {
    std::copy_n(interleaved.begin(), std::min(channels, channels_), frame.begin());
    if (!queue_.pushAll(std::span(frame).first(channels_))) return;  // nothing is playing
  }
}

std::span<const float> InputBridge::pull(std::size_t frames) noexcept {
  if (frames > kLongestBlock) return {};
  receive();
  steer(frames);
  const std::span block(block_.data(), frames * channels_);
  std::ranges::fill(block, 0.0F);
  const auto fall = static_cast<float>(1 - 1 / (kBridgeFadeSeconds * rate_));
  for (std::size_t i = 0; i < frames; ++i) {
    const std::span frame = block.subspan(i * channels_, channels_);
    if (isFlowing_) resample(frame);
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      float& fading = fading_[channel];
      fading = std::abs(fading) > 1e-9F ? fading * fall : 0;
      last_[channel] = frame[channel] += fading;
    }
  }
  return block;
}

double InputBridge::slackAfter(std::size_t frames) const noexcept {
  return static_cast<double>(stored_) - place_ - speed_ * static_cast<double>(frames) -
         filter_.taps - 1;
}

void InputBridge::receive() noexcept {
  const auto used = static_cast<std::size_t>(place_);
  std::shift_left(store_.data(), store_.data() + stored_ * channels_,
                  static_cast<std::ptrdiff_t>(used * channels_));
  stored_ -= used;
  place_ -= static_cast<double>(used);
  stored_ += queue_.popSome(std::span(store_).subspan(stored_ * channels_)) / channels_;
}

void InputBridge::steer(std::size_t frames) noexcept {
  constexpr double kWatchSeconds = 0.5;
  constexpr double kSteeringSeconds = 10;  // in which an error would be made good
  constexpr double kMostDetuning = 0.002;
  constexpr double kForgetting = 0.998;  // halves a margin that has grown in three minutes
  const double slack = slackAfter(frames);
  if (!isFlowing_) {
    if (slack >= 1.5 * margin_) startAfresh(frames);
    return;
  }
  if (slack < 0) {
    cutOff();
    place_ = static_cast<double>(stored_);  // or it would be heard when the input comes back
    margin_ = std::max(margin_, std::min(1.5 * margin_, kMostMarginSeconds * rate_));
    return;
  }
  leastSlack_ = std::min(leastSlack_, slack);
  watched_ += static_cast<double>(frames);
  if (watched_ < kWatchSeconds * rate_) return;

  margin_ = std::max(usualMargin_, margin_ * kForgetting);
  const double error = leastSlack_ - std::clamp(leastSlack_, margin_, 2 * margin_);
  speed_ = 1 + std::clamp(error / (kSteeringSeconds * rate_), -kMostDetuning, kMostDetuning);
  // The output has stalled, or the input has come with a rush, and it is too much to steer away.
  if (error > std::max(margin_, kMostDetuning * kSteeringSeconds * rate_)) {
    cutOff();
    place_ = std::floor(place_ + leastSlack_ - 1.5 * margin_);
    speed_ = 1;
    isFlowing_ = true;
  }
  leastSlack_ = std::numeric_limits<double>::max();
  watched_ = 0;
}

/// From the newest sound, unless that has come in a burst such as it may always come in.
void InputBridge::startAfresh(std::size_t frames) noexcept {
  constexpr double kLongestBurstSeconds = 0.1;
  speed_ = 1;
  place_ = std::floor(
      place_ + std::max(slackAfter(frames) - 1.5 * margin_ - kLongestBurstSeconds * rate_, 0.0));
  leastSlack_ = std::numeric_limits<double>::max();
  watched_ = 0;
  isFlowing_ = true;
}

void InputBridge::cutOff() noexcept {
  std::ranges::copy(last_, fading_.begin());
  isFlowing_ = false;
  flowed_ = 0;
}

void InputBridge::resample(std::span<float> frame) noexcept {
  const double whole = std::floor(place_);
  const double phase = (place_ - whole) * (1 << PolyphaseFilter::kPhaseBits);
  const auto rest = static_cast<float>(phase - std::floor(phase));
  const std::size_t taps = filter_.taps;
  const float* weights = &filter_.weights[static_cast<std::size_t>(phase) * taps];
  const float* from = &store_[static_cast<std::size_t>(whole) * channels_];
  const auto gain = static_cast<float>(std::min(++flowed_ / (kBridgeFadeSeconds * rate_), 1.0));
  for (std::size_t tap = 0; tap < taps; ++tap, from += channels_) {
    const float weight = gain * (weights[tap] + rest * (weights[taps + tap] - weights[tap]));
    if (weight == 0) continue;  // as all but one are, while the clocks agree
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      frame[channel] += weight * from[channel];
    }
  }
  place_ += speed_;
}

}  // namespace polebank::server
