// The heap and lock functions below replace the C library's for this whole program. System calls
// are caught by a seccomp filter on the watched thread alone.
#include "tests/realtime/tripwire.h"

#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstddef>
#include <stdexcept>
#include <thread>

namespace {

thread_local bool isWatched = false;
std::atomic<const char*> violation = nullptr;

void trip(const char* what) {
  const char* none = nullptr;
  if (isWatched) violation.compare_exchange_strong(none, what);
}

/// Lets through only what a thread needs to end, reading the clock where that takes a call, and
/// waking another thread, which does not wait for it.
bool trapSystemCalls() {
  const auto load = [](unsigned offset) {
    return sock_filter{BPF_LD | BPF_W | BPF_ABS, 0, 0, offset};
  };
  const auto skipIf = [](unsigned value, unsigned char ifEqual, unsigned char ifNot = 0) {
    return sock_filter{BPF_JMP | BPF_JEQ | BPF_K, ifEqual, ifNot, value};
  };
  std::array program{load(offsetof(seccomp_data, nr)),
                     skipIf(SYS_rt_sigreturn, 9),
                     skipIf(SYS_rt_sigprocmask, 8),
                     skipIf(SYS_madvise, 7),
                     skipIf(SYS_exit, 6),
                     skipIf(SYS_clock_gettime, 5),
                     skipIf(SYS_futex, 0, 3),
                     load(offsetof(seccomp_data, args[1])),
                     skipIf(FUTEX_WAKE, 2),
                     skipIf(FUTEX_WAKE_PRIVATE, 1),
                     sock_filter{BPF_RET | BPF_K, 0, 0, SECCOMP_RET_TRAP},
                     sock_filter{BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW}};
  const sock_fprog filter{program.size(), program.data()};
  return std::signal(SIGSYS, [](int) { trip("a system call"); }) != SIG_ERR &&
         prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

template <class Lock>
int lockWith(const char* name, Lock* lock) {
  trip(name);
  return reinterpret_cast<int (*)(Lock*)>(dlsym(RTLD_NEXT, name))(lock);
}

}  // namespace

// NOLINTBEGIN(readability-*,bugprone-reserved-identifier): the names are the C library's
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t size) noexcept {
  trip("malloc");
  return __libc_malloc(size);
}
void* calloc(std::size_t count, std::size_t size) noexcept {
  trip("calloc");
  return __libc_calloc(count, size);
}
void* realloc(void* memory, std::size_t size) noexcept {
  trip("realloc");
  return __libc_realloc(memory, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  trip("aligned_alloc");
  return __libc_memalign(alignment, size);
}
void free(void* memory) noexcept {
  trip("free");
  __libc_free(memory);
}
int pthread_mutex_lock(pthread_mutex_t* lock) noexcept {
  return lockWith("pthread_mutex_lock", lock);
}
int pthread_rwlock_rdlock(pthread_rwlock_t* lock) noexcept {
  return lockWith("pthread_rwlock_rdlock", lock);
}
int pthread_rwlock_wrlock(pthread_rwlock_t* lock) noexcept {
  return lockWith("pthread_rwlock_wrlock", lock);
}
}
// NOLINTEND(readability-*,bugprone-reserved-identifier)

namespace polebank::test {

std::string firstViolationIn(const std::function<void()>& work) {
  violation = nullptr;
  bool isArmed = false;
  std::thread([&] {
    // The first use of the heap on a thread makes system calls, which must come before the filter.
    __libc_free(__libc_malloc(1));
    isArmed = trapSystemCalls();
    isWatched = true;
    work();
    isWatched = false;
  }).join();
  if (!isArmed) throw std::runtime_error("this system does not allow a seccomp filter");
  const char* found = violation;
  return found != nullptr ? found : "";
}

}  // namespace polebank::test
