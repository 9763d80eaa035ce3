#pragma once

#include <atomic>
#include <chrono>
#include <thread>

namespace polebank::server {

/// Lets a callback that we cannot stop use something, until another thread takes it away. The
/// callback never waits.
template <class Target>
class CallbackGate {
 public:
  void open(Target& target) noexcept { target_ = &target; }

  /// Returns once the callback is done with the target.
  void close() {
    target_ = nullptr;
    while (isInside_) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  /// The callback's side. Returns whether the gate was open.
  template <class Use>
  bool pass(Use use) noexcept {
    isInside_ = true;  // first, so that `close` either sees this or is seen
    Target* target = target_;
    if (target != nullptr) use(*target);
    isInside_ = false;
    return target != nullptr;
  }

  [[nodiscard]] bool isInside() const noexcept { return isInside_; }

 private:
  std::atomic<Target*> target_ = nullptr;
  std::atomic<bool> isInside_ = false;
};

}  // namespace polebank::server
