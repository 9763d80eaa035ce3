#pragma once

#include "engine/control/edit_scheduler.h"

namespace polebank {

/// Checks what is asked of notes and of single voices, and makes the orders for it. Controller says
/// what each call does.
class NotePlayer {
 public:
  /// All must outlive it.
  NotePlayer(const Format& format, Patch& patch, EditScheduler& edits, Outbox& outbox,
             VoiceTracker& voices)
      : format_(format), patch_(patch), edits_(edits), outbox_(outbox), voices_(voices) {}

  void play(const command::Note& command);
  void panic();

  VoiceId startVoice(const std::string& path, double key, double velocity,
                     std::optional<VoiceId> takeOver);
  void setVoiceInput(VoiceId id, InputPort input, double value, double seconds);
  void setVoiceVolume(VoiceId id, double value, double seconds);
  void setVoiceVelocity(VoiceId id, double velocity);
  void actOnVoice(VoiceId id, VoiceAction action, double afterSeconds);

  /// When the last timed note so far will be released.
  [[nodiscard]] Frame busyUntil() const { return busyUntil_; }
  void startOver() { busyUntil_ = 0; }

 private:
  void changeVoice(VoiceId id, VoiceValues& values, Parameter* shared, double value,
                   double seconds);

  const Format& format_;
  Patch& patch_;
  EditScheduler& edits_;
  Outbox& outbox_;
  VoiceTracker& voices_;
  Frame busyUntil_ = 0;
};

}  // namespace polebank
