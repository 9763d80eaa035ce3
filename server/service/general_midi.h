// What --gm does to a score.
#pragma once

#include <utility>

#include "protocol/pole/score.h"

namespace polebank::server {

inline void addGeneralMidi(protocol::Score& score) {
  score.add("--gm", "/midi/gm");
}

/// It goes first, so that the files can change what it sets up.
inline protocol::Score afterGeneralMidi(bool isWanted, protocol::Score files) {
  if (!isWanted) return files;
  protocol::Score score;
  addGeneralMidi(score);
  score.append(std::move(files));
  return score;
}

}  // namespace polebank::server
