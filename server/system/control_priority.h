#pragma once

#include <ctime>
#include <future>
#include <optional>

namespace polebank::server {

/// Gives the control thread real-time priority below the audio thread's, so that messages are taken
/// at once on a busy machine.
///
/// A long round or a flood must not starve that machine in turn. So a timer counts the thread's
/// processor time, and makes it an ordinary thread, even in the middle of a message, as soon as it
/// takes more than a third of a core. It gets its priority back once it is calm again.
class ControlPriority {
 public:
  /// Make it on the control thread. There can be only one.
  ControlPriority();
  ControlPriority(const ControlPriority&) = delete;
  ControlPriority& operator=(const ControlPriority&) = delete;
  ~ControlPriority();

  /// Call it each round. It never waits. It also restores the priority of audio threads that had to
  /// give way, once `audioLoad` shows that they would not have to again.
  void poll(double now, double audioLoad);

 private:
  void review(double now, double audioLoad);
  void request(pid_t thread, int priority, double now);

  std::optional<timer_t> timer_;
  std::future<bool> request_;
  double lastReview_ = 0;
  double workAtLastReview_ = 0;
  double nextRequest_ = 0;
  int reviewsWithoutPriority_ = 0;  ///< of the audio thread
  bool hasWarned_ = false;
};

}  // namespace polebank::server
