#pragma once

#include <functional>
#include <thread>
#include <vector>

#include "engine/engine.h"

namespace polebank {

/// The threads, besides the one that renders, that `Format::threads` asks for. Without them the
/// engine gives the same samples, only slower. They must not outlive it.
class Helpers {
 public:
  /// Each thread calls `prepare` first, which is where it can ask for real-time priority.
  explicit Helpers(
      Engine& engine, const std::function<void()>& prepare = [] {})
      : workers_(engine.renderer().workers()) {
    try {
      for (int thread = 1; thread < engine.format().threads; ++thread) {
        threads_.emplace_back([this, thread, prepare] {
          prepare();
          workers_.help(thread);
        });
      }
    } catch (...) {
      stop();
      throw;
    }
  }
  Helpers(const Helpers&) = delete;
  Helpers& operator=(const Helpers&) = delete;
  ~Helpers() { stop(); }

 private:
  void stop() noexcept {
    workers_.dismiss();
    threads_.clear();
    workers_.reopen();
  }

  WorkerPool& workers_;
  std::vector<std::jthread> threads_;
};

}  // namespace polebank
