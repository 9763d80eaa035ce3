#include "server/system/real_time.h"

#include <link.h>
#include <linux/capability.h>
#include <sched.h>
#include <spdlog/spdlog.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <span>
#include <utility>

#include "engine/limits.h"
#include "server/system/realtime_kit.h"

namespace polebank::server {
namespace {

bool mayPassLockLimit() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  return syscall(SYS_capget, &header, sets.data()) == 0 &&
         (sets[0].effective & CAP_TO_MASK(CAP_IPC_LOCK)) != 0;
}

/// Any part of these may first be needed in the middle of a show. Of all else only what has been
/// used takes memory.
int readInIfPlayed(dl_phdr_info* object, std::size_t /*size*/, void* /*data*/) {
  const std::string name = std::filesystem::path(object->dlpi_name).filename();
  if (!name.empty() && !name.starts_with("libm.") && !name.starts_with("libc.")) return 0;
  for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    const auto* start = reinterpret_cast<const void*>(object->dlpi_addr + segment.p_vaddr);
    if (segment.p_type == PT_LOAD && mlock(start, segment.p_memsz) != 0) return 1;
  }
  return 0;
}

/// Under a small limit, locking would make later allocations fail, which is worse than paging.
bool lockMemory() {
  rlimit limit{};
  getrlimit(RLIMIT_MEMLOCK, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_MEMLOCK, &limit);
  if (limit.rlim_max < 2 * limits::kMaxNodeBytes && !mayPassLockLimit()) return false;
  if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0) return false;
  return dl_iterate_phdr(readInIfPlayed, nullptr) == 0;
}

std::array<std::atomic<pid_t>, limits::kMaxThreads> overloadedThreads{};

/// The kernel sends SIGXCPU to the thread that has run too long, and moves the limit for the next
/// such signal past the one at which it kills.
void giveWay(int /*signal*/) {
  const int error = errno;
  renewRunningTimeLimit();
  const bool isAudio = priorityOf(0) > kMidiPriority;
  dropPriority();
  for (std::atomic<pid_t>& place : overloadedThreads) {
    if (pid_t empty = 0; !isAudio || place.compare_exchange_strong(empty, gettid())) break;
  }
  errno = error;
}

}  // namespace

bool takePriorityAtOnce(int priority, pid_t thread) {
  const auto take = [thread](int wanted) {
    const sched_param parameters{wanted};
    return sched_setscheduler(thread, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
  };
  if (take(priority)) return true;
  rlimit limit{};
  getrlimit(RLIMIT_RTPRIO, &limit);
  return limit.rlim_cur > kMidiPriority && std::cmp_less(limit.rlim_cur, priority) &&
         take(static_cast<int>(limit.rlim_cur));
}

bool takePriority(int priority) {
  return takePriorityAtOnce(priority, gettid()) || askRealtimeKit(gettid(), priority);
}

int priorityOf(pid_t thread) noexcept {
  sched_param parameters{};
  sched_getparam(thread, &parameters);
  return parameters.sched_priority;
}

void dropPriority() noexcept {
  const int error = errno;
  const sched_param ordinary{};
  sched_setscheduler(0, SCHED_OTHER | SCHED_RESET_ON_FORK, &ordinary);
  errno = error;
}

bool hasRealTimeAudioThread() {
  // To go through /proc each time would be most of what an idle server does.
  static std::atomic<pid_t> found = 0;
  const auto isAudio = [](pid_t thread) {
    return priorityOf(thread) > kMidiPriority && tgkill(getpid(), thread, 0) == 0;
  };
  if (isAudio(found)) return true;
  std::error_code error;
  for (std::filesystem::directory_iterator task("/proc/self/task", error), end; task != end;
       task.increment(error)) {
    found = std::stoi(task->path().filename());
    if (isAudio(found)) return true;
  }
  return false;
}

std::optional<pid_t> takeOverloadedThread() {
  for (std::atomic<pid_t>& place : overloadedThreads) {
    if (const pid_t thread = place.exchange(0); thread != 0 && tgkill(getpid(), thread, 0) == 0)
      return thread;
  }
  return std::nullopt;
}

void prepareForRealTime() {
  // Where there is a limit on processor time, the signal means that, and is to end the program.
  if (rlimit limit{}; getrlimit(RLIMIT_CPU, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY) {
    std::ignore = std::signal(SIGXCPU, giveWay);
  }
  if (lockMemory()) return;
  spdlog::info(
      "memory is not locked, which matters only on a machine that swaps; to allow it, put "
      "'@audio - memlock unlimited' in /etc/security/limits.d/audio.conf");
}

}  // namespace polebank::server
