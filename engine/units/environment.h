#pragma once

#include <span>

#include "engine/transport.h"

namespace polebank {

/// What all kernels share. The renderer changes it only between runs, and a kernel may read it only
/// while it is being processed.
struct Environment {
  int rate = 0;
  Frame origin = 0;  ///< from which `Run::time` counts
  Transport transport;

  /// What the device has heard, with `Format::inputs` channels interleaved. It covers the run, or
  /// else is empty.
  std::span<const float> input;
  Frame firstInputFrame = 0;
};

}  // namespace polebank
