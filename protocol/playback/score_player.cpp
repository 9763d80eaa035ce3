#include "protocol/playback/score_player.h"

#include <algorithm>
#include <utility>

#include "engine/refusal.h"
#include "protocol/playback/osc_score.h"
#include "protocol/scsynth/missing_node.h"
#include "protocol/scsynth/unsupported.h"

namespace polebank::protocol {

bool usesSynthDefs(const Score& score) {
  return score.has(Score::Kind::kBundles) ||
         std::ranges::any_of(score.events(), [](const Score::Event& event) {
           const std::string& address = event.message.address;
           if (!scsynth::isCommand(address)) return false;
           const std::string name = scsynth::spellOut(address);
           return name.starts_with("/d_") || name.starts_with("/b_") || name.starts_with("/c_");
         });
}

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
  const std::optional<Frame> message = nextMessageFrame();
  const std::optional<Frame> due = quit_ ? std::nullopt : router_.midi().nextDue();
  if (message && due) return std::min(message, due);
  return message ? message : due;
}

bool ScorePlayer::isOver() const {
  return quit_ || (!nextMessageFrame() && !router_.midi().awaitsEnds());
}

std::optional<Frame> ScorePlayer::nextMessageFrame() const {
  if (quit_ || next_ == score_.events().size()) return std::nullopt;
  const Score::Event& event = score_.events()[next_];
  const Format& format = controller_.format();
  return origin_ + (score_.kindOf(event) == Score::Kind::kBundles
                        ? frameOfBundle(event.seconds, format.rate)
                        : format.frames(event.seconds));
}

std::span<const Score::Event> ScorePlayer::playUntil(Frame end) {
  const std::size_t first = next_;
  const Warn warn = [this](const std::string& cause) {
    if (onWarning_) onWarning_(score_.events()[next_ - 1], cause);
  };
  for (auto frame = nextMessageFrame(); frame && *frame < end; frame = nextMessageFrame()) {
    const Score::Event& event = score_.events()[next_++];
    controller_.seek(*frame);
    try {
      router_.play(event.message, warn);
      if (isQuit(event.message)) quit_ = frame;
    } catch (const Refusal& refusal) {
      judge(event, refusal);
    }
  }
  if (!quit_) router_.midi().advanceTo(end);
  return std::span(score_.events()).subspan(first, next_ - first);
}

void ScorePlayer::judge(const Score::Event& event, const Refusal& refusal) const {
  const Score::Kind kind = score_.kindOf(event);
  if (kind == Score::Kind::kLibrary) return;
  if (doubtsNodes_ && dynamic_cast<const scsynth::MissingNode*>(&refusal) != nullptr) return;
  if (kind != Score::Kind::kBundles ||
      dynamic_cast<const scsynth::Unsupported*>(&refusal) != nullptr) {
    onMistake_(score_.locate(event) + ": " + refusal.what());
  } else if (onWarning_) {
    onWarning_(event, printable(event.message.address) + ": " + refusal.what());
  }
}

}  // namespace polebank::protocol
