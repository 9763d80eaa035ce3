#include "protocol/playback/offline_player.h"

#include <algorithm>
#include <vector>

#include "engine/control/synth_keeper.h"

namespace polebank::protocol {
namespace {

/// How soon a buffer's job is followed up. While Synths play it is after each slice, so that what
/// their ends do to other nodes comes as soon as it can.
constexpr Frame kPollFrames = Frame{4} * kSliceFrames;

}  // namespace

OfflinePlayer::OfflinePlayer(Engine& engine, Router& router, ScorePlayer& player, int block)
    : engine_(engine),
      router_(router),
      player_(player),
      block_(block),
      inSlices_(usesSynthDefs(player.score())) {}

Frame OfflinePlayer::roundUp(Frame wanted) const {
  return inSlices_ ? startOfSlice(wanted + kSliceFrames - 1) : wanted;
}

void OfflinePlayer::render(std::span<float> piece, std::span<const float> in) {
  const Format& format = engine_.format();
  const Frame end = engine_.nextFrame() + std::ssize(piece) / format.channels;
  for (Frame now = engine_.nextFrame(); now < end;) {
    const Frame stop = inSlices_ ? prepareSlices(now, end) : prepareBlock(now, end);
    const auto samples = static_cast<std::size_t>((stop - now) * format.channels);
    const auto heard = std::min(in.size(), static_cast<std::size_t>((stop - now) * format.inputs));
    engine_.renderInStep(piece.first(samples), in.first(heard));
    piece = piece.subspan(samples);
    in = in.subspan(heard);
    now = stop;
    if (inSlices_) engine_.controller().seek(now);
    if (now == end || inSlices_) router_.poll(now);
  }
}

Frame OfflinePlayer::prepareBlock(Frame now, Frame end) {
  // Each frame with an edit has a plan that lives until it has been played, so take few at a time.
  constexpr int kMostMomentsAtOnce = 16;
  end = std::min(end, now + block_);
  Frame next = player_.nextFrame().value_or(end);
  for (int i = 0; i < kMostMomentsAtOnce && next < end; ++i) {
    player_.playUntil(next + 1);
    next = player_.nextFrame().value_or(end);
  }
  return std::min(end, next);
}

Frame OfflinePlayer::prepareSlices(Frame now, Frame end) {
  player_.playUntil(now + kSliceFrames);
  if (engine_.controller().synths().count() > 0) return now + kSliceFrames;
  const Frame nextPoll = (now / kPollFrames + 1) * kPollFrames;
  const Frame nextMessage = startOfSlice(player_.nextFrame().value_or(end));
  return std::max(std::min({end, nextPoll, nextMessage}), now + kSliceFrames);
}

void OfflinePlayer::finish() {
  constexpr int kRounds = 4;  // a command may wait for another, which waits for the engine
  if (!inSlices_) return;
  std::vector<float> unheard(static_cast<std::size_t>(kSliceFrames * engine_.format().channels));
  // scsynth carries out a last bundle that lies exactly at the end.
  player_.playUntil(engine_.nextFrame() + 1);
  for (int round = 0; round < kRounds; ++round) {
    engine_.renderInStep(unheard);
    router_.poll(engine_.nextFrame());
  }
}

}  // namespace polebank::protocol
