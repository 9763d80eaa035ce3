#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <string>
#include <vector>

#include "engine/command.h"
#include "engine/control/outbox.h"
#include "engine/control/patch.h"

namespace polebank {

/// The control thread's half of the engine. It checks each command against the patch, does all the
/// allocating and compiling, and leaves the audio thread plain orders with a frame on each.
///
///     controller.seek(frame);
///     controller.apply(command);  // as many as belong to that frame
///     controller.flush();
class Controller {
 public:
  Controller(const Format& format, Link& link, OutputLevels& levels);

  /// Sets the frame of the commands that follow. Notes and values may come in any order of frames.
  /// Edits cannot, since each builds on the last: one that would come first waits for the others,
  /// and what follows it waits too.
  void seek(Frame frame);

  /// Throws a Refusal, and changes nothing, if the command cannot be carried out.
  void apply(const Command& command);

  /// Puts an empty patch, at `rate`, in place of this one, once all that is on its way has played.
  /// Frames count on. The rate may differ from the last only while no thread is rendering.
  void startOver(int rate);

  /// Starts a note that can be told apart from the others, and that a release by key leaves alone.
  /// The calls that take its id do nothing once it has ended. All throw as `apply` does.
  VoiceId startVoice(const std::string& path, double key, double velocity);
  /// Gives one voice its own value for an input, in place of the one that all voices share.
  void setVoiceInput(VoiceId id, InputPort input, double value, double seconds = 0);
  void setVoiceVolume(VoiceId id, double value, double seconds = 0);
  void actOnVoice(VoiceId id, VoiceAction action, double afterSeconds = 0);
  /// Null once it has ended.
  [[nodiscard]] const Instrument* instrumentOf(VoiceId id) const;
  /// Each voice from `startVoice` is listed once, however it ended.
  std::vector<VoiceId> takeEndedVoices();

  /// Hands over what has been applied. Call it regularly: it also frees what has been let go.
  void flush();

  /// Like `flush` for an engine that will never play, so that a score can be checked.
  void discard();

  /// A number for `hasPassed`, which holds once all commands so far have taken effect.
  std::uint64_t fence();
  [[nodiscard]] bool hasPassed(std::uint64_t fence) const { return outbox_.hasPassed(fence); }

  /// Says which voice was reset, for each one since the last call.
  std::vector<std::string> takeFaults();

  [[nodiscard]] const Format& format() const { return format_; }
  [[nodiscard]] const Patch& patch() const { return patch_; }
  [[nodiscard]] const Outbox& outbox() const { return outbox_; }
  [[nodiscard]] double volume() const { return volume_.target(); }
  [[nodiscard]] Frame frame() const { return frame_; }

  /// When the last ramp, fade or timed note so far will be over.
  [[nodiscard]] Frame busyUntil() const { return busyUntil_; }

 private:
  struct FollowedVoice {
    Instrument* instrument;
    Frame start;
  };

  void carryOut(const command::NewInstrument& command);
  void carryOut(const command::NewNode& command);
  void carryOut(const command::Free& command);
  void carryOut(const command::Clear& command);
  void carryOut(const command::Connect& command);
  void carryOut(const command::Disconnect& command);
  void carryOut(const command::Set& command);
  void carryOut(const command::Note& command);
  void carryOut(const command::Panic& command);
  void carryOut(const command::Volume& command);
  void carryOut(const command::FadeOut& command);
  void carryOut(const command::FadeIn& command);

  void beginEdit();
  void finishEdit();
  void sweep();
  Frame departure(Frame fade);
  void change(Ramp& known, Parameter& live, Move move);
  void change(Parameter& live, Move move);
  void changeInput(InputPort input, Move move);
  void changeSolvedInput(InputPort input, Move move);
  void changeVoice(VoiceId id, VoiceValues& values, Parameter* shared, double value,
                   double seconds);
  void endVoicesOf(const Instrument& instrument);
  [[nodiscard]] Connection* findConnection(OutputPort from, InputPort to) const;

  Format format_;
  Link& link_;
  OutputLevels& levels_;
  Patch patch_;
  Outbox outbox_;
  std::unique_ptr<Plan> plan_;

  Ramp volume_{1};
  Frame frame_ = 0;
  Frame lastEdit_ = 0;
  Frame heldUntil_ = 0;  ///< the frame of the last edit that had to wait
  Frame busyUntil_ = 0;
  Order* install_ = nullptr;  ///< waits for the plan of the edits in progress
  Garbage garbage_;
  std::priority_queue<Frame, std::vector<Frame>, std::greater<>> departures_;
  std::map<VoiceId, FollowedVoice> followed_;
  std::vector<VoiceId> endedVoices_;
};

}  // namespace polebank
