#pragma once

#include <memory>
#include <vector>

#include "engine/audio/bus.h"
#include "engine/audio/parameter.h"
#include "engine/units/unit_type.h"

namespace polebank {

/// Everything about a node that lasts from one frame to the next. It belongs to no plan, which is
/// why an edit leaves the other nodes' state alone.
///
/// The control thread builds and destroys it. In between only the audio thread touches what
/// changes.
class LiveNode {
 public:
  LiveNode(const UnitType& type, const UnitSetup& setup, int packs);

  [[nodiscard]] Kernel& kernel() const noexcept { return *kernel_; }
  [[nodiscard]] Parameter& input(std::size_t port) noexcept { return inputs_[port]; }
  [[nodiscard]] Bus& bus(std::size_t port) noexcept { return buses_[port]; }

  /// The kernel's rows for one pack.
  [[nodiscard]] float* state(int pack) noexcept { return state_.data() + pack * rows_ * lanes_; }

  /// The last frame that an output gave, for a connection that is one frame late.
  [[nodiscard]] float* lastOutput(int pack, std::size_t port) noexcept {
    return state(pack) + (rows_ - 1 - static_cast<std::ptrdiff_t>(port)) * lanes_;
  }

  // Voices are numbered through the packs: voice v is lane v % lanes of pack v / lanes.
  void clearVoice(int voice) noexcept;
  void moveVoice(int from, int to) noexcept;
  [[nodiscard]] bool isReleasing(int voice) noexcept;

 private:
  [[nodiscard]] float* column(int voice) noexcept { return state(voice / lanes_) + voice % lanes_; }

  std::unique_ptr<Kernel> kernel_;
  int lanes_;
  std::ptrdiff_t rows_;
  AlignedFloats state_;
  std::vector<Parameter> inputs_;
  std::vector<Bus> buses_;
};

}  // namespace polebank
