#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/refusal.h"
#include "protocol/native/disk.h"

namespace polebank::protocol::scsynth {

/// Some of a sound's channels, in any order.
class ChosenChannels final : public SoundSource {
 public:
  static constexpr std::size_t kMost = 1'024;

  /// There is one at least, and none is negative. Throws a Refusal for one that the sound lacks.
  ChosenChannels(std::unique_ptr<SoundSource> sound, std::vector<int> channels)
      : sound_(std::move(sound)), channels_(std::move(channels)) {
    if (const int last = std::ranges::max(channels_); last >= sound_->shape().channels) {
      throw Refusal("there is no channel {}: the file has {}, which count from 0", last,
                    sound_->shape().channels);
    }
  }

  [[nodiscard]] SoundShape shape() const override {
    return {sound_->shape().frames, static_cast<int>(channels_.size()), sound_->shape().rate};
  }

  void seek(std::int64_t frame) override { sound_->seek(frame); }

  void read(std::span<float> interleaved) override {
    constexpr std::size_t kPieceFrames = 4'096;
    const auto width = static_cast<std::size_t>(sound_->shape().channels);
    auto next = interleaved.begin();
    for (std::size_t left = interleaved.size() / channels_.size(); left > 0;) {
      const std::size_t frames = std::min(left, kPieceFrames);
      piece_.resize(frames * width);
      sound_->read(piece_);
      for (std::size_t frame = 0; frame < frames; ++frame) {
        for (const int channel : channels_) *next++ = piece_[frame * width + channel];
      }
      left -= frames;
    }
  }

 private:
  std::unique_ptr<SoundSource> sound_;
  std::vector<int> channels_;
  std::vector<float> piece_;
};

}  // namespace polebank::protocol::scsynth
