#include "server/live/live_patch.h"

#include <algorithm>
#include <set>

#include "io/sound_cache.h"

namespace polebank::server {

LivePatch::LivePatch(Engine& engine, protocol::Router& router, ThrottledLog& log,
                     protocol::Score score)
    : engine_(engine), controller_(engine.controller()), router_(router), log_(log) {
  start(std::move(score));
}

void LivePatch::start(protocol::Score score) {
  score_ = std::move(score);
  player_ = std::make_unique<protocol::ScorePlayer>(
      score_, router_, [this](const std::string& mistake) { log_.warn(mistake); });
  player_->place(controller_.frame());
}

bool LivePatch::isSameAs(const CheckedPatch& next) const {
  if (!next.dump || isDueBefore(kNever) || next.dump != router_.dump()) return false;
  // A file may have changed under the same name, or come back.
  std::set<const SoundFile*> wanted;
  protocol::forEachFile(next.score, [&](const SoundFile& file) { wanted.insert(&file); });
  std::set<const SoundFile*> held;
  protocol::forEachFile(score_, [&](const SoundFile& file) { held.insert(&file); });
  for (const auto& node : controller_.patch().nodes()) {
    if (!node->file) continue;
    if (!wanted.contains(node->file.get())) return false;
    held.insert(node->file.get());
  }
  return std::ranges::includes(held, wanted);
}

/// It has had a dry run on an empty engine, and meets an empty one here, so it cannot stop halfway.
void LivePatch::replace(protocol::Score next) {
  controller_.seek(engine_.nextFrame());
  router_.crossFade([&] {
    start(std::move(next));
    playUntil(controller_.frame() + 1);
  });
}

void LivePatch::changeRate(int rate) {
  const std::vector<command::Note> held = engine_.drain();
  const Frame now = engine_.nextFrame();
  controller_.seek(now);
  const double played = secondsAt(now);
  const double position = player_->secondsAt(now);
  protocol::Score patch;
  patch.add(fmt::format("the patch at {} Hz", rate), router_.dump());
  protocol::supplyFiles(patch, io::recallSound);

  router_.startOver(rate, [&] {
    protocol::ScorePlayer builder(patch, router_,
                                  [this](const std::string& why) { log_.error(why); });
    builder.place(controller_.frame());
    builder.playUntil(kNever);
  });
  for (const command::Note& note : held) {
    if (controller_.patch().findInstrument(Path(note.instrument).instrument) != nullptr) {
      controller_.apply(note);
    }
  }
  controller_.flush();
  player_->place(now, position);
  secondsOffset_ += played - secondsAt(now);
}

/// Only sclang has a way to set the volume, so it is written as sclang would send it.
std::string LivePatch::state() const {
  if (controller_.volume() == 1) return router_.dump();
  return router_.dump() +
         fmt::format("/s_new volumeAmpControl2 2 1 0 volumeLag 0 volumeAmp {}\n/n_free 2\n",
                     controller_.volume());
}

}  // namespace polebank::server
