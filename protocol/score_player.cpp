#include "protocol/score_player.h"

#include "engine/engine.h"
#include "engine/refusal.h"
#include "protocol/request.h"

namespace polebank {

ScorePlayer::ScorePlayer(const Score& score, Controller& controller, OnMistake onMistake)
    : score_(score), controller_(controller), onMistake_(std::move(onMistake)) {}

std::optional<Frame> ScorePlayer::nextFrame() const {
  if (quit_ || next_ == score_.events().size()) return std::nullopt;
  return controller_.format().frames(score_.events()[next_].seconds);
}

void ScorePlayer::playUntil(Frame end) {
  for (auto frame = nextFrame(); frame && *frame < end; frame = nextFrame()) {
    const Score::Event& event = score_.events()[next_++];
    controller_.seek(*frame);
    try {
      if (std::holds_alternative<query::Quit>(carryOut(event.message, controller_))) quit_ = frame;
    } catch (const Refusal& refusal) {
      onMistake_(score_.locate(event) + ": " + refusal.what());
    }
  }
}

ScoreLength checkScore(const Score& score, const Format& format) {
  Engine engine(format);
  std::vector<std::string> mistakes;
  ScorePlayer player(score, engine.controller(), [&](const std::string& mistake) {
    mistakes.push_back(mistake);
    if (mistakes.size() == ScoreError::kMostMistakes) throw ScoreError(mistakes);
  });
  Frame last = 0;
  while (const std::optional<Frame> frame = player.nextFrame()) {
    last = *frame;
    player.playUntil(last + 1);
    engine.controller().discard();
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  if (player.quitFrame()) return {last, true};
  return {std::max(last, engine.controller().busyUntil()), false};
}

}  // namespace polebank
