#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <future>
#include <string>

#include "engine/refusal.h"

namespace polebank::server {

/// Work that may wait for a disk, done in order on another thread. The control thread is handed
/// what is left to do.
class BackgroundJobs {
 public:
  static constexpr std::size_t kMostWaiting = 64;

  using Finish = std::function<void()>;
  using Work = std::function<Finish()>;
  using OnFailure = std::function<void(const std::string& reason)>;

  /// Throws a Refusal past the limit.
  void add(Work work, OnFailure onFailure) {
    if (isFull()) {
      throw Refusal("the limit of {} waiting saves and loads is reached", kMostWaiting);
    }
    jobs_.push_back({std::move(work), std::move(onFailure)});
    startNext();
  }

  [[nodiscard]] bool isBusy() const { return !jobs_.empty(); }

  [[nodiscard]] bool isFull() const { return jobs_.size() == kMostWaiting; }

  /// Finishes the first, if it is done by the end of `patience`.
  void poll(std::chrono::milliseconds patience = {}) {
    if (!isBusy() || running_.wait_for(patience) != std::future_status::ready) return;
    const OnFailure onFailure = std::move(jobs_.front().onFailure);
    jobs_.pop_front();
    try {
      running_.get()();
    } catch (const std::exception& error) {
      onFailure(error.what());
    }
    startNext();
  }

 private:
  struct Job {
    Work work;
    OnFailure onFailure;
  };

  void startNext() {
    if (isBusy() && !running_.valid()) {
      running_ = std::async(std::launch::async, std::move(jobs_.front().work));
    }
  }

  std::deque<Job> jobs_;
  std::future<Finish> running_;
};

}  // namespace polebank::server
