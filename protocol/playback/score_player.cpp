#include "protocol/playback/score_player.h"

#include <algorithm>

#include "engine/engine.h"
#include "engine/refusal.h"

namespace polebank::protocol {

ScorePlayer::ScorePlayer(const Score& score, Router& router, OnMistake onMistake)
    : score_(score),
      router_(router),
      controller_(router.controller()),
      onMistake_(std::move(onMistake)) {}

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

void ScorePlayer::playUntil(Frame end) {
  for (auto frame = nextFrame(); frame && *frame < end; frame = nextFrame()) {
    const Score::Event& event = score_.events()[next_++];
    controller_.seek(*frame);
    try {
      router_.carryOut(event.message);
      if (isQuit(event.message)) quit_ = frame;
    } catch (const Refusal& refusal) {
      onMistake_(score_.locate(event) + ": " + refusal.what());
    }
  }
}

namespace {

ScoreLength dryRunOn(Router& router, const Score& score) {
  Controller& controller = router.controller();
  std::vector<std::string> mistakes;
  ScorePlayer player(score, router, [&](const std::string& mistake) {
    mistakes.push_back(mistake);
    if (mistakes.size() == ScoreError::kMostMistakes) throw ScoreError(mistakes);
  });
  Frame last = 0;
  while (const std::optional<Frame> frame = player.nextFrame()) {
    last = *frame;
    player.playUntil(last + 1);
    controller.discard();
    router.poll(last);
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  if (player.quitFrame()) return {last, true};
  return {std::max(last, controller.busyUntil()), false};
}

}  // namespace

ScoreLength dryRun(const Score& score, Controller& controller) {
  Host host;
  Router router(controller, host);
  return dryRunOn(router, score);
}

std::optional<std::string> checkPatch(const Score& score, const Format& format) {
  Engine engine(format);
  Host host;
  Router router(engine.controller(), host);
  const ScoreLength length = dryRunOn(router, score);
  const auto plays = [](const Score::Event& event) {
    return isNote(event.message) || scsynth::startsSynth(event.message) ||
           equalIgnoringCase(event.message.address, "/midi");
  };
  if (length.frames > 0 || length.quits || std::ranges::any_of(score.events(), plays)) {
    return std::nullopt;
  }
  return router.dump();
}

ScoreLength checkScore(const Score& score, const Format& format) {
  Engine engine(format);
  return dryRun(score, engine.controller());
}

}  // namespace polebank::protocol
