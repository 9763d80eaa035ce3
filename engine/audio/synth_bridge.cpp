#include "engine/audio/synth_bridge.h"

#include <algorithm>
#include <numbers>

#include "engine/synths/synth_player.h"

namespace polebank {
namespace {

/// A mono device has one bus, and two sides in the mix, which the master folds at this gain.
constexpr float kMonoShare = std::numbers::sqrt2_v<float> / 2;

}  // namespace

SynthBridge::SynthBridge(const Format& format)
    : outputs_(format.channels), inputs_(format.inputs), held_(outputs_ + inputs_) {}

int SynthBridge::synths() const noexcept {
  return player_ != nullptr ? player_->synths() : 0;
}

Frame SynthBridge::exchange(DeviceMix& mix, Frame first, Frame end, Frame endOfBlock,
                            const Environment& environment) noexcept {
  const int offset = offsetInSlice(first);
  if (offset == 0) {
    // To catch up while the patch sounds would skip a slice of it.
    isLate_ = isLate_ && (isHeld_ << (isHeld_.size() - outputs_)).any();
    isOpen_ = isLate_ || synths() > 0;
    isLate_ = isOpen_ && (isLate_ || endOfBlock < first + kSliceFrames);
    if (isLate_) playSlice(first);
  }
  if (!isOpen_) return first;

  hold(mix, first, end, environment);
  if (isLate_) {
    give(mix, offset, static_cast<int>(end - first));
    return first;
  }
  if (offsetInSlice(end) != 0) return end;
  playSlice(end - kSliceFrames);
  give(mix, 0, kSliceFrames);
  return end - kSliceFrames;
}

void SynthBridge::hold(const DeviceMix& mix, Frame first, Frame end,
                       const Environment& environment) noexcept {
  const auto frames = static_cast<int>(end - first);
  const auto add = [&](int bus, const float* samples, int stride, float gain) {
    if (!isHeld_[bus]) held_[bus].fill(0);
    isHeld_[bus] = true;
    float* held = held_[bus].data() + offsetInSlice(first);
    for (int i = 0; i < frames; ++i) held[i] += samples[i * stride] * gain;
  };
  for (int channel = 0; channel < std::ssize(mix.channels); ++channel) {
    if (!mix.used[channel]) continue;
    add(channel % outputs_, mix.channels[channel].data(), 1, outputs_ == 1 ? kMonoShare : 1);
  }
  const Frame skipped = first - environment.firstInputFrame;
  for (int channel = 0; channel < inputs_ && !environment.input.empty(); ++channel) {
    add(outputs_ + channel, &environment.input[skipped * inputs_ + channel], inputs_, 1);
  }
}

void SynthBridge::playSlice(Frame slice) noexcept {
  AudioBuses& buses = player_->world().audio;
  buses.beginSlice(slice);
  for (int bus = 0; bus < outputs_ + inputs_; ++bus) {
    if (isHeld_[bus]) std::copy_n(held_[bus].data(), kSliceFrames, buses.write(bus));
  }
  isHeld_.reset();
  player_->play(slice);
}

void SynthBridge::give(DeviceMix& mix, int offset, int frames) noexcept {
  AudioBuses& buses = player_->world().audio;
  for (int channel = 0; channel < std::ssize(mix.channels); ++channel) {
    const int bus = channel % outputs_;
    mix.used[channel] = buses.age(bus) == 0;
    if (!mix.used[channel]) continue;
    float* samples = mix.channels[channel].data();
    std::copy_n(buses.read(bus) + offset, frames, samples);
    for (int i = 0; outputs_ == 1 && i < frames; ++i) samples[i] *= kMonoShare;
  }
}

}  // namespace polebank
