#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/midi/channels.h"
#include "protocol/midi/note.h"
#include "protocol/midi/voicing.h"

namespace polebank::protocol::midi {

/// One instrument as MIDI plays it.
class Part {
 public:
  Part(Controller& controller, const Channels& channels, std::string instrument)
      : controller_(controller), channels_(channels), instrument_(std::move(instrument)) {}

  [[nodiscard]] const Voicing& voicing() const { return voicing_; }
  /// What is held is released, since the new mode would not know what to do with it.
  void setVoicing(const Voicing& voicing);

  void noteOn(const Note& note);
  /// Together, so that a mono part does not fall back on a key that is going too.
  void notesOff(const std::function<bool(std::uint64_t id)>& goes);
  /// For the held notes of one key, or of all.
  void press(ChannelSet channels, std::optional<int> key, double pressure);

  /// Brings the voices up to date with their channels.
  void express();

  /// Ends them at once, releases included.
  void stop(ChannelSet channels);
  void voiceEnded(VoiceId id);

 private:
  struct Voice {
    VoiceId id;
    Note note;
    double struckPitch;
    double place;  ///< in a unison, from -1 to 1
    double share;  ///< of the level
    bool isHeld = true;
    Expression own = {};   ///< its channel's
    Expression sent = {};  ///< what the engine has been told
  };

  void strike(const Note& note, std::optional<double> glideFrom);
  void playMono(const Note& note);
  void express(Voice& voice, bool isNew);
  void setInput(const Voice& voice, std::size_t port, double value, double seconds);
  void glideTo(double pitch, std::optional<double> from);

  Controller& controller_;
  const Channels& channels_;
  std::string instrument_;
  Voicing voicing_;
  std::vector<Note> held_;  ///< oldest first
  std::vector<Voice> voices_;
  std::optional<Ramp> pitch_;  ///< of the last note
};

}  // namespace polebank::protocol::midi
