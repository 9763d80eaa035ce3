// RealtimeKit, the service by which a desktop hands out real-time priority.
#pragma once

#include <sys/types.h>

namespace polebank::server {

/// Gives one of our threads `priority`, or the highest that RealtimeKit has. Returns whether it
/// did. It waits for the system bus, for two seconds at most.
bool askRealtimeKit(pid_t thread, int priority);

}  // namespace polebank::server
