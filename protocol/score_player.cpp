#include "protocol/score_player.h"

#include "engine/engine.h"
#include "engine/refusal.h"

namespace polebank {

ScorePlayer::ScorePlayer(const Score& score, Interpreter& interpreter, OnMistake onMistake)
    : score_(score),
      interpreter_(interpreter),
      controller_(interpreter.controller()),
      onMistake_(std::move(onMistake)) {}

std::optional<Frame> ScorePlayer::nextFrame() const {
  if (quit_ || next_ == score_.events().size()) return std::nullopt;
  return controller_.format().frames(score_.events()[next_].seconds);
}

void ScorePlayer::playUntil(Frame end) {
  for (auto frame = nextFrame(); frame && *frame < end; frame = nextFrame()) {
    const Score::Event& event = score_.events()[next_++];
    controller_.seek(*frame);
    try {
      interpreter_.carryOut(event.message);
      if (equalIgnoringCase(event.message.address, "/quit")) quit_ = frame;
    } catch (const Refusal& refusal) {
      onMistake_(score_.locate(event) + ": " + refusal.what());
    }
  }
}

ScoreLength rehearse(const Score& score, Controller& controller) {
  std::vector<std::string> mistakes;
  Host host;
  Interpreter interpreter(controller, host);
  ScorePlayer player(score, interpreter, [&](const std::string& mistake) {
    mistakes.push_back(mistake);
    if (mistakes.size() == ScoreError::kMostMistakes) throw ScoreError(mistakes);
  });
  Frame last = 0;
  while (const std::optional<Frame> frame = player.nextFrame()) {
    last = *frame;
    player.playUntil(last + 1);
    controller.discard();
    interpreter.poll(last);
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  if (player.quitFrame()) return {last, true};
  return {std::max(last, controller.busyUntil()), false};
}

ScoreLength checkScore(const Score& score, const Format& format) {
  Engine engine(format);
  return rehearse(score, engine.controller());
}

}  // namespace polebank
