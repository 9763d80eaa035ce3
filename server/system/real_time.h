// What the system must grant before the sound can be relied on.
#pragma once

#include <sys/types.h>

#include <optional>

namespace polebank::server {

// JACK's clients run at 5 unless told, so only the audio thread's may be above that.
inline constexpr int kAudioPriority = 70;
inline constexpr int kMidiPriority = 2;
inline constexpr int kControlPriority = 1;

/// Gives the calling thread real-time priority: by the user's own limit, or else through
/// RealtimeKit, which can take a moment. Threads and programs that it starts are ordinary ones.
/// Returns whether it was allowed.
bool takePriority(int priority);
inline bool takeAudioPriority() {
  return takePriority(kAudioPriority);
}

/// By the user's own limit alone, so that it never waits.
bool takePriorityAtOnce(int priority, pid_t thread);

/// 0 for an ordinary thread. Thread 0 is the caller.
int priorityOf(pid_t thread) noexcept;

/// Makes the caller an ordinary thread. A signal handler may call it.
void dropPriority() noexcept;

/// Whether any thread of ours is above those of MIDI and control. A sound server's library sets the
/// audio thread's priority by itself, so only a look can tell.
bool hasRealTimeAudioThread();

/// Under RealtimeKit a thread that is overloaded drops its priority, or the program would be
/// killed. This names each that did and is still there, once.
std::optional<pid_t> takeOverloadedThread();

/// Locks the program in memory if it may, and readies it for RealtimeKit.
void prepareForRealTime();

}  // namespace polebank::server
