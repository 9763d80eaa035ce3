#include "server/cli/render_host.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "protocol/pole/score.h"
#include "server/cli/warning.h"
#include "server/system/log.h"

namespace polebank::server {

void RenderHost::inform(const std::string& text) {
  progress_.erase();
  if (isScsynth_) {
    post(text);
  } else {
    fmt::print("{}\n", text);
  }
}

void RenderHost::warn(const std::string& text) {
  if (++warnings_ > protocol::Score::kMostWarnings) return;
  progress_.erase();
  printWarning(text);
}

void RenderHost::noteFailure(const std::string& text) {
  progress_.erase();
  printWarning(isScsynth_ ? std::string(kFailureInServer) + text : text);
}

void RenderHost::noteMistake(const std::string& text) {
  if (!isScsynth_) throw protocol::ScoreError({text});
  if (++mistakes_ > protocol::ScoreError::kMostMistakes) return;
  progress_.erase();
  spdlog::error("{}", text);
}

}  // namespace polebank::server
