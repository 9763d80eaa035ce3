#pragma once

#include <atomic>
#include <vector>

#include "engine/synths/copy_lanes.h"
#include "engine/synths/running_order.h"
#include "engine/synths/synth_order.h"

namespace polebank {

/// The audio thread's side of SynthDefs: it carries out orders, and plays the Synths a slice at a
/// time. The control thread builds it when it is first needed.
class SynthPlayer {
 public:
  struct Ending {
    SynthId synth;
    int doneAction;
  };

  explicit SynthPlayer(const Format& format);

  /// `slice` is the first frame of the slice that will be played next.
  void obey(const SynthOrder& order, Frame slice) noexcept;

  /// Plays a slice into the buses. The audio buses must have begun it.
  void play(Frame slice) noexcept;

  /// Those that have started and not ended, paused or not.
  [[nodiscard]] int synths() const noexcept { return started_; }
  [[nodiscard]] World& world() noexcept { return world_; }

  // For the control thread.

  [[nodiscard]] float* audioRows() noexcept { return audioRows_.data(); }
  [[nodiscard]] bool takeEnding(Ending& ending) noexcept { return endings_.pop(ending); }

  /// How many orders to write that control bus have been carried out.
  [[nodiscard]] std::uint32_t writesTo(int bus) const noexcept { return busWrites_[bus]; }

 private:
  void carryOut(const synth_order::Place& order) noexcept;
  void carryOut(const synth_order::Forget& order) noexcept;
  void carryOut(const synth_order::Start& order) noexcept;
  void carryOut(const synth_order::Stop& order) noexcept;
  void carryOut(const synth_order::Run& order) noexcept;
  void carryOut(const synth_order::Set& order) noexcept;
  void carryOut(const synth_order::Map& order) noexcept;
  void carryOut(const synth_order::WriteBus& order) noexcept;
  void carryOut(const synth_order::Job& order) noexcept;

  void startUgens(SynthPack& pack, LaneSet lanes) noexcept;
  void playLanes(SynthPack& pack, LaneSet lanes) noexcept;
  void followUp(LiveSynth& synth) noexcept;
  void publish(LiveSynth& synth) noexcept;
  void end(LiveSynth& synth) noexcept;

  World world_;
  RunningOrder order_;
  int lanes_;
  int fadeSlices_;
  CopyLanes copyLanes_;
  AlignedFloats audioRows_;
  LiveSynth head_;  ///< stands before the first
  Frame slice_ = 0;
  int started_ = 0;
  bool needsPlan_ = false;
  SpscQueue<Ending> endings_{limits::kMaxSynths};  ///< each is reported once, so it never fills up
  std::vector<std::atomic<std::uint32_t>> busWrites_;
};

}  // namespace polebank
