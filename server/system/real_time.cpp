#include "server/system/real_time.h"

#include <link.h>
#include <linux/capability.h>
#include <pthread.h>
#include <spdlog/spdlog.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <future>
#include <span>

#include "engine/limits.h"

namespace polebank::server {
namespace {

bool mayPassLockLimit() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  return syscall(SYS_capget, &header, sets.data()) == 0 &&
         (sets[0].effective & CAP_TO_MASK(CAP_IPC_LOCK)) != 0;
}

/// Any part of these may first be needed in the middle of a show. Of all else, such as the
/// libraries that draw plots, only what has been used takes memory.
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

}  // namespace

bool takeAudioPriority() {
  const sched_param parameters{kAudioPriority};
  return pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters) == 0;
}

void prepareForRealTime() {
  const bool isLocked = lockMemory();
  const bool hasPriority = std::async(std::launch::async, takeAudioPriority).get();
  if (isLocked && hasPriority) return;
  spdlog::warn(
      "running without {}{}{}, so a busy machine may cause dropouts; to allow it, join the group "
      "audio, put '@audio - rtprio 95' and '@audio - memlock unlimited' in "
      "/etc/security/limits.d/audio.conf, and log in again",
      hasPriority ? "" : "real-time priority", hasPriority || isLocked ? "" : " or ",
      isLocked ? "" : "locked memory");
}

}  // namespace polebank::server
