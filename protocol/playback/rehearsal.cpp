#include "protocol/playback/rehearsal.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "engine/control/synth_keeper.h"
#include "engine/engine.h"
#include "protocol/native/rehearsal_disk.h"
#include "protocol/playback/first_warnings.h"
#include "protocol/playback/proofreader.h"
#include "protocol/playback/score_player.h"

namespace polebank::protocol {
namespace {

ScoreLength dryRunOn(Router& router, const Score& score, const Warn& warn) {
  FirstWarnings warnings(score, warn);
  const auto onWarning = std::bind_front(&FirstWarnings::add, &warnings);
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
    if (controller.synths().count() > 0) player.doubtNodes();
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

std::optional<std::string> checkPatch(const Score& score, const Format& format, const Warn& warn,
                                      const Disk& disk) {
  Engine engine(format);
  const RehearsalDisk pretended(disk);
  Host host(pretended);
  Router router(engine.controller(), host);
  const ScoreLength length = dryRunOn(router, score, warn);
  const auto plays = [](const Score::Event& event) {
    return isNote(event.message) || scsynth::startsSynth(event.message) ||
           equalIgnoringCase(event.message.address, "/midi");
  };
  if (length.frames > 0 || length.quits || usesSynthDefs(score) ||
      std::ranges::any_of(score.events(), plays)) {
    return std::nullopt;
  }
  return router.dump();
}

ScoreLength checkScore(const Score& score, const Format& format, const Warn& warn,
                       const Disk& disk) {
  Engine engine(format);
  const RehearsalDisk pretended(disk);
  Host host(pretended);
  Router router(engine.controller(), host);
  return dryRunOn(router, score, warn);
}

}  // namespace polebank::protocol
