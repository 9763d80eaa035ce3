#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/command.h"
#include "engine/control/note_player.h"
#include "engine/control/probe_setter.h"
#include "engine/control/value_setter.h"

namespace polebank {

class SynthKeeper;

/// The control thread's half of the engine. It checks each command against the patch, does all the
/// allocating and compiling, and leaves the audio thread plain orders with a frame on each.
///
///     controller.seek(frame);
///     controller.apply(command);  // as many as belong to that frame
///     controller.flush();
class Controller {
 public:
  Controller(const Format& format, Link& link, OutputLevels& levels);
  Controller(const Controller&) = delete;
  Controller& operator=(const Controller&) = delete;
  ~Controller();

  /// Sets the frame of the commands that follow. Notes and values may come in any order of frames.
  /// Edits cannot, since each builds on the last: one that would come first waits for the others,
  /// and what follows it waits too.
  void seek(Frame frame) { edits_.seek(frame); }

  /// Throws a Refusal, and changes nothing, if the command cannot be carried out.
  void apply(const Command& command);

  /// Puts an empty patch, at `rate`, in place of this one, once all that is on its way has played.
  /// Frames count on. The rate may differ from the last only while no thread is rendering.
  void startOver(int rate);

  /// The same at one rate, and with no gap. The old patch's notes are released, its drones fade out
  /// as the new one's fade in, and its tails ring on.
  void crossFade();

  /// Starts a note that can be told apart from the others, and that a release by key leaves alone.
  /// The calls that take its id do nothing once it has ended. All throw as `apply` does.
  ///
  /// If the voice `takeOver` still sounds, the note goes on in it: the gate closes for one frame,
  /// so that envelopes attack from where they stand. The old id ends, and its own values with it.
  VoiceId startVoice(const std::string& path, double key, double velocity,
                     std::optional<VoiceId> takeOver = {}) {
    return notes_.startVoice(path, key, velocity, takeOver);
  }
  /// Gives one voice its own value for an input, in place of the one that all voices share.
  void setVoiceInput(VoiceId id, InputPort input, double value, double seconds = 0) {
    notes_.setVoiceInput(id, input, value, seconds);
  }
  void setVoiceVolume(VoiceId id, double value, double seconds = 0) {
    notes_.setVoiceVolume(id, value, seconds);
  }
  /// It glides there, since a step would click.
  void setVoiceVelocity(VoiceId id, double velocity) { notes_.setVoiceVelocity(id, velocity); }
  void actOnVoice(VoiceId id, VoiceAction action, double afterSeconds = 0) {
    notes_.actOnVoice(id, action, afterSeconds);
  }
  /// The beat from this frame on. It goes on from one patch to the next.
  void setTransport(const Transport& transport);
  [[nodiscard]] const Transport& transport() const { return transport_; }

  /// Null once it has ended.
  [[nodiscard]] const Instrument* instrumentOf(VoiceId id) const;
  /// Each voice from `startVoice` is listed once, however it ended.
  std::vector<VoiceId> takeEndedVoices() { return voices_.takeEnded(); }

  /// SuperCollider's SynthDefs, which play beside the patch and outlast it.
  [[nodiscard]] SynthKeeper& synths() const { return *synths_; }

  [[nodiscard]] ProbeSetter probes() { return {patch_, edits_}; }

  /// Hands over what has been applied. Call it regularly: it also frees what has been let go.
  void flush();

  /// Like `flush` for an engine that will never play, so that a score can be checked.
  void discard();

  /// A number for `hasPassed`, which holds once all commands so far have taken effect.
  std::uint64_t fence() { return outbox_.addFence(); }
  [[nodiscard]] bool hasPassed(std::uint64_t fence) const { return outbox_.hasPassed(fence); }

  /// Says which voice was reset, for each one since the last call.
  std::vector<std::string> takeFaults();

  [[nodiscard]] const Format& format() const { return format_; }
  [[nodiscard]] const Patch& patch() const { return patch_; }
  [[nodiscard]] const Outbox& outbox() const { return outbox_; }
  [[nodiscard]] double volume() const { return volume_.target(); }
  [[nodiscard]] Frame frame() const { return edits_.frame(); }

  /// When the last ramp, fade or timed note so far will be over.
  [[nodiscard]] Frame busyUntil() const {
    return std::max(values_.busyUntil(), notes_.busyUntil());
  }

 private:
  void carryOut(const command::NewInstrument& command);
  void carryOut(const command::NewNode& command);
  void carryOut(const command::Free& command);
  void carryOut(const command::Clear& command);
  void carryOut(const command::Connect& command);
  void carryOut(const command::Disconnect& command);
  void carryOut(const command::Set& command);
  void carryOut(const command::Note& command) { notes_.play(command); }
  void carryOut(const command::Panic& command);
  void carryOut(const command::Volume& command);
  void carryOut(const command::FadeOut& command);
  void carryOut(const command::FadeIn& command);

  void endTails(double seconds);
  [[nodiscard]] Connection* findConnection(OutputPort from, InputPort to) const;

  Format format_;
  Link& link_;
  OutputLevels& levels_;
  Patch patch_;
  Outbox outbox_;
  VoiceTracker voices_;
  EditScheduler edits_{format_, patch_, outbox_, voices_};
  ValueSetter values_{format_, edits_, outbox_};
  NotePlayer notes_{format_, patch_, edits_, outbox_, voices_};
  std::unique_ptr<SynthKeeper> synths_;
  Ramp volume_{1};
  Transport transport_;
};

}  // namespace polebank
