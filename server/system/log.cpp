#include "server/system/log.h"

#include <poll.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>
#include <cstdlib>
#include <mutex>

namespace polebank::server {
namespace {

bool isJournal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat status{};
  return stream != nullptr && fstat(STDERR_FILENO, &status) == 0 &&
         stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

int syslogPriority(spdlog::level::level_enum level) {
  if (level >= spdlog::level::err) return 3;
  return level == spdlog::level::warn ? 4 : 6;
}

/// A pipe that has any room has room for PIPE_BUF bytes.
bool writeWithoutWaiting(std::string line) {
  line.resize(std::min<std::size_t>(line.size(), PIPE_BUF - 1));
  line += '\n';
  pollfd reader{STDERR_FILENO, POLLOUT, 0};
  return poll(&reader, 1, 0) > 0 && write(STDERR_FILENO, line.data(), line.size()) > 0;
}

class ImpatientSink final : public spdlog::sinks::base_sink<std::mutex> {
 protected:
  void sink_it_(const spdlog::details::log_msg& message) override {
    if (lost_ > 0) {
      const std::string note = fmt::format("{} lines were lost while the log was not read", lost_);
      if (put({message.logger_name, spdlog::level::warn, note})) lost_ = 0;
    }
    if (!put(message)) ++lost_;
  }

  void flush_() override {}

 private:
  bool put(const spdlog::details::log_msg& message) {
    if (isJournal_) {  // which keeps the time itself
      return writeWithoutWaiting(
          fmt::format("<{}>{}", syslogPriority(message.level), message.payload));
    }
    spdlog::memory_buf_t line;
    formatter_->format(message, line);
    return writeWithoutWaiting({line.data(), line.size() - 1});
  }

  bool isJournal_ = isJournal();
  std::size_t lost_ = 0;
};

}  // namespace

void startLog() {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("polebank", std::make_shared<ImpatientSink>()));
  spdlog::set_pattern("%H:%M:%S.%e %l: %v");
}

}  // namespace polebank::server
