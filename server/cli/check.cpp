#include <fmt/format.h>

#include "engine/limits.h"
#include "protocol/playback/rehearsal.h"
#include "server/cli/commands.h"

namespace polebank::server {

int check(const std::vector<std::string>& files, const std::vector<std::string>& samples) {
  const protocol::Score score = io::readScore(files, io::SampleFolders(samples));
  const Format format{.inputs = limits::kMaxChannels};  // whatever comes in later
  bool hasWarned = false;
  const protocol::ScoreLength length =
      protocol::checkScore(score, format, [&](const std::string& warning) {
        fmt::print(stderr, "polebank: warning: {}\n", warning);
        hasWarned = true;
      });
  fmt::print("ok: {} messages over {:g} seconds{}\n", score.events().size(),
             format.seconds(length.frames), hasWarned ? ", with warnings" : "");
  return 0;
}

}  // namespace polebank::server
