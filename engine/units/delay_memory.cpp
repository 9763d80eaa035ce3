#include "engine/units/delay_memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <mutex>
#include <thread>

namespace polebank {

class DelayMemory::Pages {
 public:
  /// The kernel holds up the process's other mappings for as long as one step takes.
  static constexpr std::size_t kStepBytes = std::size_t{512} << 10U;

  Pages(void* start, std::size_t bytes) : start_(static_cast<char*>(start)), bytes_(bytes) {
    std::memset(start_, 0, kStepBytes);
  }
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() {
    for (std::size_t at = 0; at < bytes_; at += kStepBytes) munmap(start_ + at, stepAt(at));
  }

  void abandon() { isWanted_ = false; }

  /// Maps the pages of the next step without writing to them, so they may be in use already.
  /// Returns whether there are more.
  bool mapMore() {
    mapped_ += kStepBytes;
    return isWanted_ && mapped_ < bytes_ &&
           madvise(start_ + mapped_, stepAt(mapped_), MADV_POPULATE_WRITE) == 0;
  }

 private:
  [[nodiscard]] std::size_t stepAt(std::size_t at) const {
    return std::min(kStepBytes, bytes_ - at);
  }

  char* start_;
  std::size_t bytes_;
  std::size_t mapped_ = 0;
  std::atomic<bool> isWanted_ = true;
};

namespace {

/// The thread that has time. It maps the pages of each job while they are wanted, and then lets go
/// of them.
class Pager {
 public:
  using Job = std::shared_ptr<DelayMemory::Pages>;

  /// It is never destroyed, since an engine may outlive any static object.
  static Pager& get() {
    static auto& pager = *new Pager;
    return pager;
  }

  /// Without a thread to be had, pages come as they are touched, and go with their last holder.
  void add(Job job) noexcept {
    try {
      const std::scoped_lock lock(mutex_);
      if (jobs_.empty()) std::thread([this] { work(); }).detach();
      jobs_.push_back(std::move(job));
    } catch (const std::exception&) {
      return;
    }
  }

  void waitUntilIdle() {
    std::unique_lock lock(mutex_);
    idle_.wait(lock, [this] { return jobs_.empty(); });
  }

 private:
  void work() {
    std::unique_lock lock(mutex_);
    for (; !jobs_.empty(); jobs_.pop_front()) {
      Job job = std::move(jobs_.front());
      lock.unlock();
      while (job->mapMore()) {
      }
      job.reset();
      lock.lock();
    }
    idle_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable idle_;
  std::deque<Job> jobs_;  ///< the thread lives while there are any
};

void* mapZeros(std::size_t bytes) {
  const auto map = [bytes] {
    return mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  };
  if (void* start = map(); start != MAP_FAILED) return start;
  Pager::get().waitUntilIdle();  // it may be about to give back enough
  if (void* start = map(); start != MAP_FAILED) return start;
  throw std::bad_alloc();
}

}  // namespace

DelayMemory::DelayMemory(std::size_t count) {
  const std::size_t bytes = count * sizeof(float);
  if (bytes <= Pages::kStepBytes) {
    small_ = AlignedFloats(count);
    floats_ = small_.data();
    return;
  }
  floats_ = static_cast<float*>(mapZeros(bytes));
  pages_ = std::make_shared<Pages>(floats_, bytes);
  Pager::get().add(pages_);
}

DelayMemory::~DelayMemory() {
  if (!pages_) return;
  pages_->abandon();
  Pager::get().add(std::move(pages_));
}

}  // namespace polebank
