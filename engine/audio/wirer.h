#pragma once

#include <span>
#include <vector>

#include "engine/audio/schedule.h"

namespace polebank {

/// Gives the outputs of some batches their buffers, and works out how each input is to be added up.
/// Values and depths that are settled become constants, so most inputs then cost nothing.
class Wirer {
 public:
  /// `room.buffers` is for one task, and the rest for all until `clear`.
  Wirer(const Footprint& room, int lanes);

  [[nodiscard]] bool hasRoomFor(const Footprint& more) const noexcept;

  /// Returns whether all the parameters were settled at `now`.
  bool wire(Task parts, std::span<Batch> batches, Frame now) noexcept;
  void clear() noexcept;

 private:
  /// Where an output of one part is while it has readers.
  struct Wire {
    Buffer* buffer;
    int firstLane;
  };

  void openOutputs(Batch& batch) noexcept;
  void wireInputs(Batch& batch) noexcept;
  const Row* addValues(const Batch& batch, std::size_t port) noexcept;
  void addTaps(const Batch& batch, std::size_t port) noexcept;
  void addTap(const Batch& batch, std::size_t member, const Tap& tap, Term* peers) noexcept;
  [[nodiscard]] static bool isPlainWire(const Batch& batch, const Term& term) noexcept;
  void releaseSums(const Batch& batch) noexcept;
  void releaseWires(const Batch& batch) noexcept;
  [[nodiscard]] bool isConstant(const Parameter& parameter) noexcept;
  [[nodiscard]] Wire& wireOf(const Member& member, int wire) noexcept;

  BufferPool buffers_;
  Arena<WiredInput> inputs_;
  Arena<Row> rows_;
  Arena<Term> terms_;
  Arena<Feed> feeds_;

  // For the task at hand.
  Task parts_;
  std::vector<Wire> wires_;
  std::vector<int> firstWires_;  ///< by part
  Frame now_ = 0;
  bool isSettled_ = true;
};

}  // namespace polebank
