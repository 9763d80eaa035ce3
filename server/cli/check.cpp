#include <fmt/format.h>

#include "protocol/playback/score_player.h"
#include "server/cli/commands.h"

namespace polebank::server {

int check(const std::vector<std::string>& files) {
  const protocol::Score score = io::readScore(files);
  const Format format;
  const protocol::ScoreLength length = protocol::checkScore(score, format);
  fmt::print("ok: {} messages over {:g} seconds\n", score.events().size(),
             format.seconds(length.frames));
  return 0;
}

}  // namespace polebank::server
