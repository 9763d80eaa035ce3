#pragma once

#include <array>
#include <optional>
#include <utility>

#include "protocol/midi/sysex.h"

namespace polebank::protocol::midi {

/// What a General MIDI instrument keeps above its channels: their programs, which of them are
/// drums, and the master volume and tuning.
class SoundModule {
 public:
  explicit SoundModule(sysex::Standard standard = sysex::Standard::kGm) : standard_(standard) {}

  void set(sysex::DrumPart request) {
    drums_[request.channel] = request.isDrums;
    banks_.at(request.channel).reset();
  }
  void set(sysex::MasterVolume request) { volume_ = request.position; }
  void set(sysex::MasterTuning request) {
    (request.isCoarse ? coarse_ : fine_) = request.semitones;
  }

  /// GM2 and XG keep their kits in banks, which count from the next program change. To GS the same
  /// numbers are ordinary sounds.
  void selectBank(int channel, int bank) { banks_.at(channel) = bank; }
  void changeProgram(int channel, int program) {
    constexpr int kGm2Drums = 120;
    constexpr int kGm2Melody = 121;
    constexpr int kFirstXgKit = 126;
    programs_.at(channel) = program;
    const std::optional<int> bank = std::exchange(banks_.at(channel), std::nullopt);
    if (!bank) return;
    if (standard_ == sysex::Standard::kXg) drums_[channel] = *bank >= kFirstXgKit;
    if (standard_ == sysex::Standard::kGm2 && (*bank == kGm2Drums || *bank == kGm2Melody)) {
      drums_[channel] = *bank == kGm2Drums;
    }
  }

  [[nodiscard]] int programOf(int channel) const { return programs_.at(channel); }
  [[nodiscard]] bool isDrums(int channel) const { return drums_[channel]; }
  /// The volume is squared, like a channel's.
  [[nodiscard]] double gain() const { return volume_ * volume_; }
  [[nodiscard]] double semitones() const { return coarse_ + fine_; }

 private:
  sysex::Standard standard_;
  ChannelSet drums_{1U << static_cast<unsigned>(kDrumChannel)};
  std::array<std::optional<int>, kChannels> banks_;
  std::array<int, kChannels> programs_{};
  double volume_ = 1;
  double coarse_ = 0;
  double fine_ = 0;
};

}  // namespace polebank::protocol::midi
