#pragma once

#include <span>
#include <vector>

#include "engine/synths/ugen_graph.h"

namespace polebank {

/// Some nodes of a graph, wired up and in a row. It plays one pack after another, so only one
/// thread may use it.
class Program {
 public:
  /// Takes the nodes that are `chosen`; the outputs of the others are 0. `audioRows` has room for
  /// limits::kMaxAudioWires signals, and all programs can share it. The graph must outlive it.
  /// Throws a Refusal if it is past a limit.
  Program(const UgenGraph& graph, const std::vector<bool>& chosen, int lanes, float* audioRows);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() = default;

  /// The size of a pack's state.
  [[nodiscard]] int stateRows() const noexcept { return stateRows_; }

  /// The state must be zero.
  void start(PackPass& pass) noexcept;
  void play(PackPass& pass) noexcept;

  /// In the first lane, as the last pass left it. Not for audio rate.
  [[nodiscard]] float valueOf(SynthDef::Source source) const { return *wireOf(source).rows; }

 private:
  [[nodiscard]] const Wire& wireOf(SynthDef::Source source) const;
  void placeSingleRows(const UgenGraph& graph, const std::vector<bool>& chosen);
  void placeAudioRows(const UgenGraph& graph, const std::vector<bool>& chosen, float* audioRows);
  void addSteps(const UgenGraph& graph, const std::vector<bool>& chosen);

  int lanes_;
  std::vector<Wire> wires_;  ///< the constants, and then each node's outputs
  std::vector<int> firstWires_;
  std::vector<const Wire*> inputs_;
  std::vector<UgenStep> steps_;
  std::vector<UgenStep> sliceSteps_;  ///< those at audio and control rate
  AlignedFloats rows_{0};

  /// The outputs at scalar rate come first in `rows_`, and are kept at the start of a pack's state.
  int heldRows_ = 0;
  int stateRows_ = 0;
};

}  // namespace polebank
