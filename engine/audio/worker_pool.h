// How the audio thread shares its work with helper threads, without a lock.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

namespace polebank {

/// Each thread is dealt a row of tasks, much the same from slice to slice so that their state stays
/// in its cache. One that runs out takes from the far end of another's row. So a helper that is
/// late, asleep or missing holds nobody up: the audio thread waits only for a task already begun.
class WorkerPool {
 public:
  using Work = void (*)(const void* job, int task, int thread);

  explicit WorkerPool(int threads) : rows_(threads) {}

  /// The audio thread, which is thread 0. Returns when all the tasks are done. Its one system call
  /// wakes helpers that have gone to sleep, and does not wait for them.
  void share(int tasks, Work work, const void* job) noexcept;

  /// Helper `thread` works in here until `dismiss`.
  void help(int thread) noexcept;
  void dismiss() noexcept;

  /// Undoes `dismiss`, once every helper has left.
  void reopen() noexcept { isDismissed_ = false; }

 private:
  static constexpr std::size_t kCacheLine = 64;

  struct Span {
    std::int32_t first = 0;
    std::int32_t end = 0;
  };
  struct alignas(kCacheLine) Row {
    std::atomic<Span> left;
  };
  static_assert(std::atomic<Span>::is_always_lock_free);

  void workAs(int thread) noexcept;
  void wake() noexcept;
  void waitForRoundAfter(std::uint32_t round) noexcept;

  std::vector<Row> rows_;
  // A thread reads these two only while it holds a task, and so while they stand still.
  Work work_ = nullptr;
  const void* job_ = nullptr;
  alignas(kCacheLine) std::atomic<int> unfinished_ = 0;
  alignas(kCacheLine) std::atomic<std::uint32_t> round_ = 0;
  /// Only a sleeper may count itself out. One that is woken too early sleeps on, and must be woken
  /// again.
  std::atomic<int> sleepers_ = 0;
  std::atomic<bool> isDismissed_ = false;
};

}  // namespace polebank
