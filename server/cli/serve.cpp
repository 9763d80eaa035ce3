#include <spdlog/spdlog.h>

#include <chrono>
#include <cstdlib>
#include <thread>

#include "server/cli/commands.h"
#include "server/service/server.h"
#include "server/system/real_time.h"

namespace polebank::server {
namespace {

/// Closing a device can hang. By now every file is whole and nothing is left to lose.
void exitSoonAnyway(int status) {
  std::thread([status] {
    std::this_thread::sleep_for(std::chrono::seconds(2));
    std::_Exit(status);
  }).detach();
}

}  // namespace

int serve(const ServeOptions& options, const RereadOptions& reread) {
  std::ignore = std::signal(SIGPIPE, SIG_IGN);  // the sound outlives a closed log
  std::ignore = std::signal(SIGHUP, SIG_DFL);   // under nohup it must still reload
  if (!options.config.empty()) spdlog::info("read the config {}", io::shownPath(options.config));
  prepareForRealTime();
  const auto server = std::make_unique<Server>(options, reread);
  const int status = server->run();
  exitSoonAnyway(status);
  return status;
}

}  // namespace polebank::server
