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
        buses_(type.outputs.size()) {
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
  [[nodiscard]] LaneRows& state() noexcept { return state_; }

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
};

}  // namespace polebank
