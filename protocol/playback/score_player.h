#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "protocol/pole/score.h"
#include "protocol/router.h"

namespace polebank::protocol {

/// Whether any of its messages is about SynthDefs, buffers or control buses.
bool usesSynthDefs(const Score& score);

/// Feeds a score to an engine a little at a time.
class ScorePlayer {
 public:
  /// Told "file:line: cause" for a message that is refused. The others play on. In a score of
  /// scsynth's, what scsynth would refuse too is only a warning.
  using OnMistake = std::function<void(const std::string&)>;

  using OnWarning = std::function<void(const Score::Event&, const std::string& cause)>;

  /// The score and the router must outlive it. A score that has been rehearsed needs no
  /// `onWarning`, since its warnings have been given.
  ScorePlayer(const Score& score, Router& router, OnMistake onMistake, OnWarning onWarning = {});

  /// Makes `frame` stand for that many `seconds` of the score. Until then frame 0 is time 0.
  void place(Frame frame, double seconds = 0);
  [[nodiscard]] double secondsAt(Frame frame) const;

  /// Carries out the messages for the frames before `end`, and returns them.
  std::span<const Score::Event> playUntil(Frame end);

  /// The frame of the next message, or of the next start or end of a note that MIDI has to time.
  [[nodiscard]] std::optional<Frame> nextFrame() const;

  /// An arpeggio that is never let go plays on after that, as a held note sounds on.
  [[nodiscard]] bool isOver() const;

  /// The frame of the /quit that ended the score, if one has.
  [[nodiscard]] std::optional<Frame> quitFrame() const { return quit_; }

  /// For a rehearsal that has ended Synths before their time: from now on a node that is missing
  /// is passed over.
  void doubtNodes() { doubtsNodes_ = true; }

  [[nodiscard]] const Score& score() const { return score_; }

 private:
  [[nodiscard]] std::optional<Frame> nextMessageFrame() const;
  void judge(const Score::Event& event, const Refusal& refusal) const;

  const Score& score_;
  Router& router_;
  Controller& controller_;
  OnMistake onMistake_;
  OnWarning onWarning_;
  Frame origin_ = 0;
  std::size_t next_ = 0;
  std::optional<Frame> quit_;
  bool doubtsNodes_ = false;
};

}  // namespace polebank::protocol
