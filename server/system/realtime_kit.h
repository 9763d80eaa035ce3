// RealtimeKit, the service by which a desktop hands out real-time priority.
#pragma once

#include <sys/types.h>

namespace polebank::server {

/// Gives one of our threads `priority`, or the highest that RealtimeKit has. Returns whether it
/// did. It waits for the system bus, for two seconds at most.
bool askRealtimeKit(pid_t thread, int priority);

/// RealtimeKit serves only a program that the kernel will kill if a real-time thread runs long, 200
/// ms as a rule, without a pause. This has SIGXCPU come at half of that, in time to give way. A
/// signal handler may call it.
void renewRunningTimeLimit() noexcept;

}  // namespace polebank::server
