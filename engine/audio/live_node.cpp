#include "engine/audio/live_node.h"

#include <cstring>

namespace polebank {

LiveNode::LiveNode(const UnitType& type, const UnitSetup& setup, int packs)
    : kernel_(type.makeKernel(setup)),
      lanes_(setup.format.simd.lanes),
      rows_(kernel_->traits().stateRows + std::ssize(type.outputs)),
      state_(static_cast<std::size_t>(packs * rows_ * lanes_)),
      inputs_(setup.inputs.begin(), setup.inputs.end()),
      buses_(type.outputs.size()) {}

void LiveNode::clearVoice(int voice) noexcept {
  float* values = column(voice);
  for (std::ptrdiff_t row = 0; row < rows_; ++row) values[row * lanes_] = 0;
}

void LiveNode::moveVoice(int from, int to) noexcept {
  const float* source = column(from);
  float* target = column(to);
  // Some rows hold integers, which must arrive bit for bit.
  for (std::ptrdiff_t row = 0; row < rows_; ++row) {
    std::memcpy(target + row * lanes_, source + row * lanes_, sizeof(float));
  }
}

bool LiveNode::isReleasing(int voice) noexcept {
  const std::optional<int> row = kernel_->traits().releasingRow;
  return row && column(voice)[std::ptrdiff_t{*row} * lanes_] != 0;
}

}  // namespace polebank
