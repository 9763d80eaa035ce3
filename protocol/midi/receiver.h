// Where all MIDI ends up: from ports, from files and from OSC. docs/midi.md says what each message
// does.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "protocol/midi/direct_notes.h"
#include "protocol/midi/keyboard.h"
#include "protocol/midi/mapped_controls.h"
#include "protocol/midi/messages.h"
#include "protocol/midi/parts.h"
#include "protocol/midi/routes.h"
#include "protocol/midi/tuner.h"
#include "protocol/native/tempo.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol::midi {

/// Hands each message to the class that keeps what it changes, and has the parts follow.
class Receiver {
 public:
  /// That of OSC and of .pole files.
  static constexpr int kNoPort = 0;

  /// `warn` is told once of each kind of message that is ignored.
  Receiver(Controller& controller, native::Tempo& tempo, Maps maps, Warn warn = {})
      : controller_(controller), tempo_(tempo), warn_(std::move(warn)), mapped_(std::move(maps)) {}

  /// Throws a Refusal if something that it is mapped to cannot be done.
  void receive(Event event, int port);

  /// A whole system exclusive message, from F0 to F7. One that is cut short or longer than
  /// kMaxSysexBytes is ignored. Throws as `receive` does.
  void receiveSysex(std::span<const std::uint8_t> bytes, int port);

  /// Lets go of the keys, pedals and wheels of a port that has gone.
  void releasePort(int port);

  /// Carries out /midi and the messages under it. Throws a Refusal.
  void carryOut(const Message& message);

  /// Plays a /note through its instrument's voicing and the tuning, if the voicing asks for that.
  /// Returns false if the engine is still to be given the command. Throws a Refusal.
  bool playNote(const command::Note& command);

  /// When a note is next to begin or end with no message: by a /note's length, the wait for a
  /// note-off, or an arpeggiator.
  [[nodiscard]] std::optional<Frame> nextDue() const;
  /// Whether any more is due than the arpeggios of keys that nothing will lift.
  [[nodiscard]] bool awaitsEnds() const { return firstDue(false) != kNever; }
  /// Plays what is due before `end`, each on its frame.
  void advanceTo(Frame end);

  /// After a /panic: nothing is held any more.
  void forgetKeys();
  /// After a /clear.
  void forgetInstruments();

  /// Before another patch is loaded. What the channels know is the controller's, and stays.
  void startOver();

  void voiceEnded(VoiceId id) { parts_.voiceEnded(id); }
  [[nodiscard]] const Routes& routes() const { return routes_; }
  [[nodiscard]] std::vector<Message> dump() const;

 private:
  void noteOn(Key key, double velocity);
  void noteOff(Key key);
  [[nodiscard]] std::optional<double> pitchOf(int channel, int key) const;
  void control(Event event, int port);
  void controlMode(Event event);
  void changeProgram(Event event, int port);
  void controlSystem(Event event, int port);
  void setZones(Arguments& arguments);
  void stop(ChannelSet channels);
  void reset(sysex::Standard standard);
  template <class Retuning>
  void retune(const Retuning& tuning);
  void warnOnce(const std::string& kind, const std::string& text);
  [[nodiscard]] Frame firstDue(bool withEndless) const;
  void playDue(Frame now, bool withSteps);
  void catchUp();
  void settle();

  Controller& controller_;
  native::Tempo& tempo_;
  Warn warn_;
  std::set<std::string> warnedOf_;
  MappedControls mapped_;
  Channels channels_;
  Keyboard keyboard_{channels_.zones(), controller_.format()};
  Routes routes_{controller_, channels_};
  Tuner tuner_{channels_};
  Parts parts_{controller_, channels_};
  DirectNotes direct_{controller_, tuner_, parts_};
  std::array<int, kChannels> lastPort_{};  ///< that bent or pressed on each channel
};

}  // namespace polebank::protocol::midi
