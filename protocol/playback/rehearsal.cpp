#include "protocol/playback/rehearsal.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "engine/engine.h"
#include "protocol/playback/proofreader.h"
#include "protocol/playback/score_player.h"

namespace polebank::protocol {
namespace {

/// Passes on the first warnings, and each cause only once for a file.
class FirstWarnings {
 public:
  explicit FirstWarnings(const Warn& warn) : warn_(warn) {}

  void add(const std::string& place, const std::string& cause) {
    if (!warn_ || given_.size() > Score::kMostWarnings) return;
    if (!given_.emplace(place.substr(0, place.rfind(':')), cause).second) return;
    const bool isTooMany = given_.size() > Score::kMostWarnings;
    warn_(place + ": " + (isTooMany ? "there are more warnings, from here on" : cause));
  }

 private:
  const Warn& warn_;
  std::set<std::pair<std::string, std::string>> given_;
};

ScoreLength dryRunOn(Router& router, const Score& score, const Warn& warn) {
  FirstWarnings warnings(warn);
  for (const auto& [place, cause] : score.warnings()) warnings.add(place, cause);
  const auto onWarning = [&](const Score::Event& event, const std::string& cause) {
    warnings.add(score.locate(event), cause);
  };
  std::vector<std::string> mistakes;
  const auto onMistake = [&](const std::string& mistake) {
    mistakes.push_back(mistake);
    if (mistakes.size() == ScoreError::kMostMistakes) throw ScoreError(mistakes);
  };

  Controller& controller = router.controller();
  ScorePlayer player(score, router, onMistake, onWarning);
  Proofreader proofreader(controller, onWarning);
  Frame last = 0;
  while (!player.isOver()) {
    last = player.nextFrame().value_or(last);
    const std::span<const Score::Event> moment = player.playUntil(last + 1);
    controller.discard();
    router.poll(last);
    if (warn && mistakes.empty()) proofreader.read(moment);
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  if (warn) proofreader.finish();
  if (player.quitFrame()) return {last, true};
  return {std::max(last, controller.busyUntil()), false};
}

}  // namespace

ScoreLength dryRun(const Score& score, Controller& controller, const Warn& warn) {
  Host host;
  Router router(controller, host);
  return dryRunOn(router, score, warn);
}

std::optional<std::string> checkPatch(const Score& score, const Format& format, const Warn& warn) {
  Engine engine(format);
  Host host;
  Router router(engine.controller(), host);
  const ScoreLength length = dryRunOn(router, score, warn);
  const auto plays = [](const Score::Event& event) {
    return isNote(event.message) || scsynth::startsSynth(event.message) ||
           equalIgnoringCase(event.message.address, "/midi");
  };
  if (length.frames > 0 || length.quits || std::ranges::any_of(score.events(), plays)) {
    return std::nullopt;
  }
  return router.dump();
}

ScoreLength checkScore(const Score& score, const Format& format, const Warn& warn) {
  Engine engine(format);
  return dryRun(score, engine.controller(), warn);
}

}  // namespace polebank::protocol
