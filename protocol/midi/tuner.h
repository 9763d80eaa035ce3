#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "protocol/midi/channels.h"
#include "protocol/midi/sysex.h"
#include "protocol/midi/tuning.h"

namespace polebank::protocol::midi {

/// The pitch of each key on each channel: the patch's scale, with what the MIDI Tuning Standard's
/// messages have changed on top. Pitches are fractional keys of equal temperament.
class Tuner {
 public:
  static constexpr std::size_t kMaxPrograms = 128;

  /// `channels` say which program each has chosen, and must outlive it.
  explicit Tuner(const Channels& channels) : channels_(channels) {}

  // As Tuning's. A new scale also undoes all that messages have changed.
  void setScale(Arguments& arguments);
  void setKeyboardMap(Arguments& arguments) { scale_.setKeyboardMap(arguments); }
  void forgetScale() { scale_ = {}; }
  [[nodiscard]] std::vector<Message> dump() const { return scale_.dump(); }

  /// Returns false if there is no room for another program.
  bool retune(const sysex::KeyTuning& tuning);
  bool retune(const sysex::OctaveTuning& tuning);
  [[nodiscard]] bool changes(const sysex::KeyTuning& tuning, int channel, int key) const;
  [[nodiscard]] static bool changes(const sysex::OctaveTuning& tuning, int channel, int key);

  /// Back to the scale. The programs stay for channels to choose again, as in a synth's memory.
  void reset();

  /// Nothing for a key that is to stay silent.
  [[nodiscard]] std::optional<double> pitchOf(int channel, int key) const;
  /// For a /note, whose key may lie between two.
  [[nodiscard]] std::optional<double> pitchBetweenKeys(double key) const;

 private:
  [[nodiscard]] std::optional<int> programOf(int channel) const;

  const Channels& channels_;
  Tuning scale_;
  std::map<int, std::map<int, double>> programs_;  ///< the pitches that each has, by key
  bool isFirstProgramNew_ = false;                 ///< since the last reset
  std::array<std::array<double, kPitchClasses>, kChannels> offsets_{};
};

}  // namespace polebank::protocol::midi
