#include <fmt/format.h>

#include "engine/limits.h"
#include "protocol/playback/rehearsal.h"
#include "server/cli/commands.h"
#include "server/cli/warning.h"
#include "server/service/general_midi.h"

namespace polebank::server {

int check(const CheckOptions& options) {
  const protocol::Score score = afterGeneralMidi(
      options.generalMidi, io::readScore(options.files, io::SampleFolders(options.samples)));
  const Format format{.inputs = limits::kMaxChannels};  // whatever comes in later
  bool hasWarned = false;
  const protocol::ScoreLength length =
      protocol::checkScore(score, format, [&](const std::string& warning) {
        printWarning(warning);
        hasWarned = true;
      });
  fmt::print("ok: {} messages over {:g} seconds{}\n", score.events().size(),
             format.seconds(length.frames), hasWarned ? ", with warnings" : "");
  return 0;
}

}  // namespace polebank::server
