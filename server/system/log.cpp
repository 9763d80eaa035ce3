#include "server/system/log.h"

#include <poll.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <string>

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
bool writeLine(std::string line, int descriptor, Patience patience) {
  line.resize(std::min<std::size_t>(line.size(), PIPE_BUF - 1));
  line += '\n';
  pollfd reader{descriptor, POLLOUT, 0};
  return poll(&reader, 1, patience == Patience::kNone ? 0 : -1) > 0 &&
         write(descriptor, line.data(), line.size()) > 0;
}

std::string_view headingOnScsynth(const spdlog::details::log_msg& message) {
  if (message.level >= spdlog::level::err) return "ERROR: ";
  const std::string_view text(message.payload.data(), message.payload.size());
  return message.level < spdlog::level::warn || text.starts_with(kFailureInServer) ? ""
                                                                                   : "WARNING: ";
}

/// Null unless the log is as scsynth's.
std::shared_ptr<spdlog::logger>& postWindow() {
  static std::shared_ptr<spdlog::logger> logger;
  return logger;
}

class LineSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  LineSink(bool isScsynth, Patience patience) : isScsynth_(isScsynth), patience_(patience) {}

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
    if (isScsynth_) {
      return writeLine(fmt::format("{}{}", headingOnScsynth(message), message.payload),
                       STDOUT_FILENO, patience_);
    }
    if (isJournal_) {  // which keeps the time itself
      return writeLine(fmt::format("<{}>{}", syslogPriority(message.level), message.payload),
                       STDERR_FILENO, patience_);
    }
    spdlog::memory_buf_t line;
    formatter_->format(message, line);
    return writeLine({line.data(), line.size() - 1}, STDERR_FILENO, patience_);
  }

  bool isScsynth_;
  Patience patience_;
  bool isJournal_ = isJournal();
  std::size_t lost_ = 0;
};

}  // namespace

void startLog() {
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "polebank", std::make_shared<LineSink>(false, Patience::kNone)));
  spdlog::set_pattern("%H:%M:%S.%e %l: %v");
}

void logAsScsynth(int verbosity, Patience patience) {
  const auto sink = std::make_shared<LineSink>(true, patience);
  spdlog::set_default_logger(std::make_shared<spdlog::logger>("polebank", sink));
  postWindow() = std::make_shared<spdlog::logger>("post", sink);
  if (verbosity < 0) spdlog::set_level(verbosity < -1 ? spdlog::level::err : spdlog::level::warn);
  if (verbosity < -1) postWindow()->set_level(spdlog::level::off);
}

bool logsAsScsynth() {
  return postWindow() != nullptr;
}

void post(std::string_view text) {
  postWindow()->info("{}", text);
}

}  // namespace polebank::server
