#include "engine/audio/worker_pool.h"

#include <hwy/cache_control.h>

#include <chrono>

#include "engine/audio/flush_denormals.h"

namespace polebank {
namespace {

/// Long enough to bridge the gaps within one callback, and short enough to leave the core free
/// between two.
constexpr std::chrono::microseconds kWatchFor{100};

}  // namespace

void WorkerPool::share(int tasks, Work work, const void* job) noexcept {
  const auto threads = static_cast<int>(rows_.size());
  work_ = work;
  job_ = job;
  unfinished_.store(tasks, std::memory_order_relaxed);
  for (int thread = 0; thread < threads; ++thread) {
    rows_[thread].left.store({tasks * thread / threads, tasks * (thread + 1) / threads},
                             std::memory_order_release);
  }
  wake();
  workAs(0);
  while (unfinished_.load(std::memory_order_acquire) > 0) hwy::Pause();
}

void WorkerPool::workAs(int thread) noexcept {
  int finished = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    std::atomic<Span>& row = rows_[(thread + i) % rows_.size()].left;
    const bool isOwn = i == 0;
    for (Span span = row.load(std::memory_order_relaxed); span.first < span.end;) {
      const Span rest = isOwn ? Span{span.first + 1, span.end} : Span{span.first, span.end - 1};
      if (!row.compare_exchange_weak(span, rest, std::memory_order_acquire)) continue;
      work_(job_, isOwn ? span.first : rest.end, thread);
      ++finished;
      span = rest;
    }
  }
  if (finished > 0) unfinished_.fetch_sub(finished, std::memory_order_release);
}

void WorkerPool::wake() noexcept {
  ++round_;
  if (sleepers_ > 0) round_.notify_all();
}

void WorkerPool::help(int thread) noexcept {
  const FlushDenormals flush;
  for (std::uint32_t round = round_; !isDismissed_; round = round_) {
    workAs(thread);
    waitForRoundAfter(round);
  }
}

void WorkerPool::waitForRoundAfter(std::uint32_t round) noexcept {
  const auto giveUp = std::chrono::steady_clock::now() + kWatchFor;
  while (round_ == round) {
    if (std::chrono::steady_clock::now() < giveUp) continue;
    ++sleepers_;
    round_.wait(round);
    --sleepers_;
  }
}

void WorkerPool::dismiss() noexcept {
  isDismissed_ = true;
  wake();
}

}  // namespace polebank
