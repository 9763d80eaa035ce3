#pragma once

#include <memory>

#include "engine/engine.h"
#include "protocol/playback/score_player.h"
#include "server/live/patch_folder.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// The patch as a whole, and the score that came with it and may still be playing.
class LivePatch {
 public:
  /// The engine, the router and the log must outlive it. `score` starts at the controller's frame.
  LivePatch(Engine& engine, protocol::Router& router, ThrottledLog& log, protocol::Score score);

  /// Whether the score has a message for a frame before `end`.
  [[nodiscard]] bool isDueBefore(Frame end) const {
    return player_->nextFrame().value_or(end) < end;
  }
  void playUntil(Frame end) { player_->playUntil(end); }

  /// Whether `next` would build just what is there.
  [[nodiscard]] bool isSameAs(const CheckedPatch& next) const;

  /// Cross-fades to an empty patch, and plays the first messages of `next`.
  void replace(protocol::Score next);

  /// Builds the patch again, and strikes its held notes again. Nothing may be rendering meanwhile.
  void changeRate(int rate);

  /// The dump and the volume, which belongs to the room and not to a patch.
  [[nodiscard]] std::string state() const;

  /// How much sound lies before `frame`, at whatever rates it was played.
  [[nodiscard]] double secondsAt(Frame frame) const {
    return secondsOffset_ + engine_.format().seconds(frame);
  }

 private:
  void start(protocol::Score score);

  Engine& engine_;
  Controller& controller_;
  protocol::Router& router_;
  ThrottledLog& log_;
  protocol::Score score_;
  std::unique_ptr<protocol::ScorePlayer> player_;
  double secondsOffset_ = 0;
};

}  // namespace polebank::server
