#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/synths/live_synth.h"

namespace polebank {

/// Puts Synths into as few passes as give the sound of playing them one by one in the tree's order.
///
/// Each goes into the first *wave* that comes after all the Synths before it that it could hear or
/// be heard by. Those that only add to a bus do not hear each other, so the notes of a pattern are
/// all one wave, and the effects behind them the next.
class RunningOrder {
 public:
  struct Turn {
    SynthPack* pack;
    LaneSet lanes;
    int wave;
    int place;    ///< in the order of their making
    int earlier;  ///< the place of the pack's turn before this one, or -1
  };

  RunningOrder();

  /// From the first Synth of the tree on.
  void plan(const LiveSynth* first) noexcept;

  [[nodiscard]] std::span<const Turn> turns() const noexcept { return {turns_.data(), count_}; }

 private:
  /// For each BusAccess::Kind, the first wave after those that have used a bus so.
  struct Marks {
    std::array<int, 3> after{};
    std::uint64_t plan = 0;  ///< any other's count as none
  };

  /// One kind of bus.
  struct Space {
    std::vector<Marks> buses;  ///< those with higher numbers share these
    Marks unknown = {};        ///< of the uses that might be of any bus
    Marks all = {};
  };

  Marks& current(Marks& marks) const noexcept;
  [[nodiscard]] int firstWaveFor(const BusUse& use, int bus) noexcept;
  void mark(const BusUse& use, int bus, int wave) noexcept;
  void add(const LiveSynth& synth, int wave) noexcept;

  std::array<Space, 3> spaces_;
  std::vector<Turn> turns_;
  std::size_t count_ = 0;
  std::uint64_t plans_ = 0;
};

}  // namespace polebank
