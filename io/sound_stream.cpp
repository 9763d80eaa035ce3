#include "io/sound_stream.h"

#include <algorithm>
#include <cmath>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "io/files.h"

namespace polebank::io {
namespace {

template <class Work>
auto namingInput(const std::string& name, Work work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    throw Refusal("cannot use the input '{}': {}", name, refusal.what());
  }
}

}  // namespace

SoundStream::SoundStream(const std::filesystem::path& path, int rate)
    : name_(shownPath(path)),
      reader_(namingInput(name_, [&] { return SoundReader(path); })),
      rate_(rate) {
  const double speed = static_cast<double>(reader_.rate()) / rate;
  if (channels() > limits::kMaxChannels || speed > ResamplingDesign::kFastest) {
    throw Refusal("the input '{}' is past the limit of {} channels, or of {} times the rate", name_,
                  limits::kMaxChannels, ResamplingDesign::kFastest);
  }
  if (reader_.rate() == rate) return;
  // It passes 0.45 of the lower rate, and is 96 dB down at a half.
  constexpr double kTaps = 128;
  constexpr double kCorner = 0.475;
  constexpr double kBeta = 9.6;
  const double stretch = std::max(speed, 1.0);
  filter_.emplace(static_cast<int>(kTaps * stretch), stretch / (2 * kCorner), kBeta);
  windowStart_ = -filter_->taps;
  window_.resize(static_cast<std::size_t>(filter_->taps) * channels());
}

Frame SoundStream::frames() const {
  const auto own = static_cast<double>(reader_.frames().value_or(0));
  return std::llround(std::min(own / reader_.rate(), limits::kMaxSeconds) * rate_);
}

std::span<const float> SoundStream::next(Frame frames) {
  const Frame reach = filter_ ? filter_->taps : 0;
  const Frame start = given_ * reader_.rate() / rate_ - reach;
  window_.erase(window_.begin(), window_.begin() + (start - windowStart_) * channels());
  windowStart_ = start;
  readUpTo((given_ + frames) * reader_.rate() / rate_ + reach);
  if (!filter_) {
    given_ += frames;
    return window_;
  }
  piece_.assign(frames * channels(), 0);
  for (Frame i = 0; i < frames; ++i, ++given_) {
    interpolate(std::span(piece_).subspan(i * channels(), channels()));
  }
  return piece_;
}

void SoundStream::readUpTo(Frame end) {
  const std::size_t held = window_.size();
  window_.resize((end - windowStart_) * channels());
  namingInput(name_, [&] { return reader_.read(std::span(window_).subspan(held)); });
}

/// The place is worked out afresh in whole numbers for each frame, so it never drifts.
void SoundStream::interpolate(std::span<float> frame) {
  if (!filter_) return;
  const Frame taps = filter_->taps;
  const Frame place = given_ * reader_.rate();
  const Frame fraction = place % rate_ << PolyphaseFilter::kPhaseBits;
  const float rest = static_cast<float>(fraction % rate_) / static_cast<float>(rate_);
  const float* weights = &filter_->weights[fraction / rate_ * taps];
  const float* from = &window_[(place / rate_ + 1 - taps / 2 - windowStart_) * channels()];
  for (Frame tap = 0; tap < taps; ++tap) {
    const float weight = weights[tap] + rest * (weights[taps + tap] - weights[tap]);
    for (float& sum : frame) sum += weight * *from++;
  }
}

}  // namespace polebank::io
