#pragma once

#include <memory>
#include <vector>

#include "engine/audio/bus.h"
#include "engine/audio/lane_rows.h"
#include "engine/audio/parameter.h"
#include "engine/units/catalog.h"

namespace polebank {

/// Everything about a node that lasts from one frame to the next. It belongs to no plan, which is
/// why an edit leaves the other nodes' state alone.
///
/// The control thread builds and destroys it. In between only the audio thread touches what
/// changes.
class LiveNode {
 public:
  LiveNode(const UnitType& type, const UnitSetup& setup, int packs)
      : kernel_(makeKernel(type, setup)),
        kernelRows_(kernel_->traits().stateRows),
        state_(kernelRows_ + std::ssize(type.outputs), packs, setup.format.simd.lanes),
        buses_(type.outputs.size()),
        compact_(setup.slots == 1 ? kernelRows_ + kMaxLanes : 0) {
    std::vector<double> values = setup.inputs;
    if (type.solveInputs != nullptr) {
      type.solveInputs(setup.format, std::span(values).subspan(type.firstSolvedInput));
    }
    inputs_ = std::vector<Parameter>(values.begin(), values.end());
  }

  [[nodiscard]] Kernel& kernel() const noexcept { return *kernel_; }
  [[nodiscard]] Parameter& input(std::size_t port) noexcept { return inputs_[port]; }
  [[nodiscard]] Bus& bus(std::size_t port) noexcept { return buses_[port]; }

  /// The kernel's rows, and after them one for each output.
  [[nodiscard]] LaneRows& state() noexcept {
    if (isCompact_) [[unlikely]] {
      for (int row = 0; row < kernelRows_; ++row) copyBits(compact_[row], *state_.row(0, row));
      isCompact_ = false;
    }
    return state_;
  }

  /// The kernel's rows of a node in /main as one float each, which is a sixteenth of the memory to
  /// go through. The state moves to whichever of the two forms was last asked for.
  [[nodiscard]] float* compactState() noexcept {
    if (!isCompact_) [[unlikely]] {
      for (int row = 0; row < kernelRows_; ++row) copyBits(*state_.row(0, row), compact_[row]);
      isCompact_ = true;
    }
    return compact_.data();
  }

  /// The last frame that an output gave, for a connection that is one frame late.
  [[nodiscard]] float* lastOutput(int pack, std::size_t port) noexcept {
    return state_.row(pack, kernelRows_ + static_cast<std::ptrdiff_t>(port));
  }

  [[nodiscard]] bool isReleasing(int voice) noexcept {
    const std::optional<int> row = kernel_->traits().releasingRow;
    return row && state_.at(voice, *row) != 0;
  }

 private:
  std::unique_ptr<Kernel> kernel_;
  int kernelRows_;
  LaneRows state_;
  std::vector<Parameter> inputs_;
  std::vector<Bus> buses_;
  std::vector<float> compact_;  ///< with room for a vector to run over its end
  bool isCompact_ = false;
};

}  // namespace polebank
