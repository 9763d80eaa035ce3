#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "engine/refusal.h"
#include "protocol/score_player.h"
#include "server/cli/commands.h"

namespace polebank {

Score readScore(const std::vector<std::string>& files, const std::string& output) {
  Score score;
  for (const std::string& file : files) {
    const std::string name = printable(file, std::string::npos);
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw Refusal("cannot open {}: {}", name, std::generic_category().message(errno));
    if (std::error_code error; std::filesystem::equivalent(file, output, error)) {
      throw Refusal("the output would overwrite {}", name);
    }
    score.add(file, stream);
  }
  return score;
}

int check(const std::vector<std::string>& files) {
  const Score score = readScore(files);
  const Format format;
  const ScoreLength length = checkScore(score, format);
  fmt::print("ok: {} messages over {:g} seconds\n", score.events().size(),
             format.seconds(length.frames));
  return 0;
}

}  // namespace polebank
