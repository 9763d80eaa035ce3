#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/midi/arpeggiator.h"
#include "protocol/midi/channels.h"
#include "protocol/midi/note.h"
#include "protocol/midi/voicing.h"

namespace polebank::protocol::midi {

using NoteFilter = std::function<bool(const Note&)>;
using NoteEdit = std::function<void(Note&)>;

/// One instrument as MIDI plays it: which of the held notes get voices, and what those are told.
class Part {
 public:
  Part(Controller& controller, const Channels& channels, std::string instrument)
      : controller_(controller), channels_(channels), instrument_(std::move(instrument)) {}
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;

  [[nodiscard]] const Voicing& voicing() const { return voicing_; }
  /// A new mode releases what is held, since it would not know what to do with it. So does
  /// switching the arpeggiator on or off.
  void setVoicing(const Voicing& voicing);

  /// Takes all that one message did together, so that a mono part never falls back on a note that
  /// is going too. `struck` may be null. Throws a Refusal if the engine has no room for a voice.
  void play(const Holds& holds, const Note* struck);

  [[nodiscard]] const Arpeggiator& arpeggiator() const { return arpeggiator_; }
  /// Plays what the arpeggiator has due. Throws as `play` does.
  void arpeggiate(Frame now);

  /// Brings the voices up to date with their channels.
  void express();
  /// For the pitch or pressure of any note, held or dying away.
  void edit(const NoteEdit& edit);

  /// Ends them at once, releases included.
  void stop(const NoteFilter& isMeant);
  void voiceEnded(VoiceId id);

 private:
  struct Voice {
    VoiceId id;
    Note note;
    double struckPitch;
    double aimedPitch;     ///< where its glide leads
    double place;          ///< in a unison, from -1 to 1
    double share;          ///< of the level
    Expression sent = {};  ///< what the engine has been told
  };

  void sound(const Holds& holds, const Note* struck);
  [[nodiscard]] const Note* chooseMono() const;
  void playMono(const Note& note, bool isStruck);
  [[nodiscard]] bool canSlide(const Voice& voice) const;
  void slide(const Note& note, std::optional<double> from);
  void strike(const Note& note, std::optional<double> glideFrom,
              const std::vector<Voice>& takeOver = {});
  void hit(Voice& voice, const Drum& drum);
  void glideTo(double pitch, std::optional<double> from);
  void stopVoices(const NoteFilter& isMeant);
  void setHold(Voice& voice, Hold hold);
  void express(Voice& voice, bool isNew);
  void setInput(const Voice& voice, std::size_t port, double value, double seconds);

  Controller& controller_;
  const Channels& channels_;
  std::string instrument_;
  Voicing voicing_;
  Arpeggiator arpeggiator_{controller_, voicing_.arpeggio};
  std::vector<Note> held_;  ///< oldest first
  std::uint64_t lead_ = 0;  ///< the id of the one that a mono part last played
  std::vector<Voice> voices_;
  std::optional<Ramp> pitch_;  ///< of the last note
};

}  // namespace polebank::protocol::midi
