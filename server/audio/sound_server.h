#pragma once

namespace polebank::server {

/// Whether PipeWire or PulseAudio listens for this user, or systemd does until it has started them.
bool userHasSoundServer();

}  // namespace polebank::server
