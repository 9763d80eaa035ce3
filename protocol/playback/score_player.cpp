#include "protocol/playback/score_player.h"

#include <utility>

#include "engine/refusal.h"

namespace polebank::protocol {

ScorePlayer::ScorePlayer(const Score& score, Router& router, OnMistake onMistake,
                         OnWarning onWarning)
    : score_(score),
      router_(router),
      controller_(router.controller()),
      onMistake_(std::move(onMistake)),
      onWarning_(std::move(onWarning)) {}

void ScorePlayer::place(Frame frame, double seconds) {
  origin_ = frame - controller_.format().frames(seconds);
}

double ScorePlayer::secondsAt(Frame frame) const {
  return controller_.format().seconds(frame - origin_);
}

std::optional<Frame> ScorePlayer::nextFrame() const {
  if (quit_ || next_ == score_.events().size()) return std::nullopt;
  return origin_ + controller_.format().frames(score_.events()[next_].seconds);
}

std::span<const Score::Event> ScorePlayer::playUntil(Frame end) {
  const std::size_t first = next_;
  const Warn warn = [this](const std::string& cause) {
    if (onWarning_) onWarning_(score_.events()[next_ - 1], cause);
  };
  for (auto frame = nextFrame(); frame && *frame < end; frame = nextFrame()) {
    const Score::Event& event = score_.events()[next_++];
    controller_.seek(*frame);
    try {
      router_.play(event.message, warn);
      if (isQuit(event.message)) quit_ = frame;
    } catch (const Refusal& refusal) {
      onMistake_(score_.locate(event) + ": " + refusal.what());
    }
  }
  return std::span(score_.events()).subspan(first, next_ - first);
}

}  // namespace polebank::protocol
