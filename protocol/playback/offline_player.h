#pragma once

#include <span>

#include "engine/engine.h"
#include "protocol/playback/score_player.h"

namespace polebank::protocol {

/// Takes turns at playing a score's messages and rendering, on one thread. The samples do not
/// depend on `block`.
class OfflinePlayer {
 public:
  /// Each piece but the last has this many frames.
  static constexpr Frame kPieceFrames = 4'096;

  /// All must outlive it.
  OfflinePlayer(Engine& engine, Router& router, ScorePlayer& player, int block);

  /// The frames to ask for, so as to have at least `wanted`: Synths play only in whole slices.
  [[nodiscard]] Frame roundUp(Frame wanted) const;

  /// `in` may be empty, for silence.
  void render(std::span<float> piece, std::span<const float> in);

  /// Plays on for a moment, unheard, so that the last messages' work on buffers and files is done.
  void finish();

 private:
  // These carry out the messages that are next, and return how far that lets it render.
  Frame prepareBlock(Frame now, Frame end);
  Frame prepareSlices(Frame now, Frame end);

  Engine& engine_;
  Router& router_;
  ScorePlayer& player_;
  int block_;
  bool inSlices_;
};

}  // namespace polebank::protocol
