#include "server/system/control_priority.h"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <utility>

#include "server/system/real_time.h"
#include "server/system/realtime_kit.h"
#include "server/system/steady_clock.h"

namespace polebank::server {
namespace {

constexpr double kLargestShare = 1.0 / 3;
constexpr long kTimerNanoseconds = 3'000'000;
constexpr double kHighestLoad = 0.9;
constexpr double kReviewSeconds = 0.25;

/// RealtimeKit refuses a user who asks more than about once a second.
constexpr double kRequestSeconds = 2;
constexpr double kRefusedSeconds = 30;

/// A sound server may take a moment to give the audio thread its priority.
constexpr int kReviewsBeforeWarning = 8;

void dropPriorityIfBusy(int /*signal*/) {
  static std::atomic<double> lastTime = 0;
  static std::atomic<double> lastWork = 0;
  const double time = steadySeconds();
  const double work = threadSeconds();
  if (work - lastWork.exchange(work) > kLargestShare * (time - lastTime.exchange(time)))
    dropPriority();
}

}  // namespace

ControlPriority::ControlPriority() {
  if (priorityOf(0) > 0) return;  // whoever started the server has chosen its priority
  std::ignore = std::signal(SIGRTMIN, dropPriorityIfBusy);
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGRTMIN;
  event._sigev_un._tid = gettid();  // glibc has no other name for it before 2.41
  timer_t timer{};
  if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) != 0) return;
  timer_ = timer;
  const itimerspec period{{0, kTimerNanoseconds}, {0, kTimerNanoseconds}};
  timer_settime(timer, 0, &period, nullptr);
}

ControlPriority::~ControlPriority() {
  if (!timer_) return;
  if (request_.valid()) request_.wait();
  dropPriority();
  timer_delete(*timer_);
}

void ControlPriority::poll(double now, double audioLoad) {
  if (!timer_ || now < lastReview_ + kReviewSeconds) return;
  if (request_.valid()) {
    if (request_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    if (!request_.get()) nextRequest_ = now + kRefusedSeconds;
  }
  review(now, audioLoad);
}

void ControlPriority::review(double now, double audioLoad) {
  const double work = threadSeconds();
  const bool isCalm = work - std::exchange(workAtLastReview_, work) <
                      kLargestShare * (now - std::exchange(lastReview_, now));
  const bool isOverloaded = audioLoad > kHighestLoad;
  if (!isOverloaded && now >= nextRequest_) {
    if (const std::optional<pid_t> thread = takeOverloadedThread())
      request(*thread, kAudioPriority, now);
  }
  if (hasRealTimeAudioThread()) {
    reviewsWithoutPriority_ = 0;
    if (isCalm && priorityOf(0) == 0) request(gettid(), kControlPriority, now);
    return;
  }
  dropPriority();
  if (isOverloaded) return;
  if (++reviewsWithoutPriority_ != kReviewsBeforeWarning || std::exchange(hasWarned_, true)) return;
  spdlog::warn(
      "the audio thread is running without real-time priority, so a busy machine may cause "
      "dropouts; "
      "to allow it, install rtkit, or join the group audio, put '@audio - rtprio 95' in "
      "/etc/security/limits.d/audio.conf and log in again; jackd needs -R too");
}

void ControlPriority::request(pid_t thread, int priority, double now) {
  if (takePriorityAtOnce(priority, thread) || now < nextRequest_) return;
  nextRequest_ = now + kRequestSeconds;
  request_ = std::async(std::launch::async, askRealtimeKit, thread, priority);
}

}  // namespace polebank::server
