#pragma once

#include <memory>

#include "server/audio/device.h"

namespace polebank::server {

/// `device`, which now asks for more `channels` than it has, and plays the first of them.
std::unique_ptr<Device> withFirstOf(int channels, std::unique_ptr<Device> device);

}  // namespace polebank::server
