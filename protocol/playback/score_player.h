#pragma once

#include <functional>
#include <optional>

#include "protocol/pole/score.h"
#include "protocol/router.h"

namespace polebank::protocol {

/// Feeds a score to an engine a little at a time.
class ScorePlayer {
 public:
  /// Told "file:line: cause" for a message that is refused. The others play on.
  using OnMistake = std::function<void(const std::string&)>;

  /// The score and the router must outlive it.
  ScorePlayer(const Score& score, Router& router, OnMistake onMistake);

  /// Makes `frame` stand for that many `seconds` of the score. Until then frame 0 is time 0.
  void place(Frame frame, double seconds = 0);
  [[nodiscard]] double secondsAt(Frame frame) const;

  /// Carries out the messages for the frames before `end`.
  void playUntil(Frame end);

  /// The frame of the next message, unless the score is over.
  [[nodiscard]] std::optional<Frame> nextFrame() const;

  /// The frame of the /quit that ended the score, if one has.
  [[nodiscard]] std::optional<Frame> quitFrame() const { return quit_; }

 private:
  const Score& score_;
  Router& router_;
  Controller& controller_;
  OnMistake onMistake_;
  Frame origin_ = 0;
  std::size_t next_ = 0;
  std::optional<Frame> quit_;
};

struct ScoreLength {
  Frame frames = 0;    ///< until its last message, ramp and timed note are over
  bool quits = false;  ///< it ends there by a /quit, whatever is still sounding
};

/// Goes through a score on an engine that never plays. Throws a ScoreError for what it refuses.
ScoreLength dryRun(const Score& score, Controller& controller);

/// The same, on an engine of its own.
ScoreLength checkScore(const Score& score, const Format& format);

/// Checks it in the same way. If all that it does is build a patch at time 0, returns its dump.
std::optional<std::string> checkPatch(const Score& score, const Format& format);

}  // namespace polebank::protocol
