#pragma once

#include "engine/audio/render_plan.h"
#include "engine/units/environment.h"

namespace polebank {

class SynthPlayer;

/// Leads the patch's sound and the device's input into the buses of SynthDefs' Synths, and their
/// output buses back out. So an effect, a meter or a recording hears the patch too.
///
/// The patch is played in stretches of any length, but Synths only in whole slices. Where the
/// device's blocks are whole slices too, the Synths simply come last. Where they are not, the
/// Synths must go first, and get the patch and the input a slice late.
class SynthBridge {
 public:
  explicit SynthBridge(const Format& format);

  void connect(SynthPlayer& player) noexcept { player_ = &player; }
  [[nodiscard]] int synths() const noexcept;

  /// Takes the patch's frames from `first` up to `end` out of `mix`, and puts in those that are
  /// ready for the device. These also go up to `end`, from the frame that it returns.
  Frame exchange(DeviceMix& mix, Frame first, Frame end, Frame endOfBlock,
                 const Environment& environment) noexcept;

 private:
  void hold(const DeviceMix& mix, Frame first, Frame end, const Environment& environment) noexcept;
  void playSlice(Frame slice) noexcept;
  void give(DeviceMix& mix, int offset, int frames) noexcept;

  int outputs_;
  int inputs_;
  SynthPlayer* player_ = nullptr;
  std::vector<MonoSlice> held_;  ///< for the buses of the outputs, and then of the inputs
  std::bitset<2 * limits::kMaxChannels> isHeld_;
  bool isOpen_ = false;
  bool isLate_ = false;
};

}  // namespace polebank
