// Where all MIDI ends up: from ports, from files and from OSC. docs/midi.md says what each message
// does.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "protocol/midi/keyboard.h"
#include "protocol/midi/mapped_controls.h"
#include "protocol/midi/messages.h"
#include "protocol/midi/parts.h"
#include "protocol/midi/routes.h"
#include "protocol/midi/tuning.h"

namespace polebank::protocol::midi {

/// Hands each message to the class that keeps what it changes, and has the parts follow.
class Receiver {
 public:
  /// OSC and files share this one.
  static constexpr int kNoPort = 0;

  Receiver(Controller& controller, Maps maps)
      : mapped_(std::move(maps)), routes_(controller), parts_(controller, channels_) {}

  /// Throws a Refusal if something that it is mapped to cannot be done.
  void receive(Event event, int port);

  /// A whole system exclusive message, from F0 to F7. One that is cut short or longer than
  /// kMaxSysexBytes is ignored. Throws as `receive` does.
  void receiveSysex(std::span<const std::uint8_t> bytes, int port);

  /// Lets go of the keys, pedals and wheels of a port that has gone.
  void releasePort(int port);

  /// Carries out /midi and the messages under it. Throws a Refusal.
  void carryOut(const Message& message);

  /// After a /panic: nothing is held any more.
  void forgetKeys();
  /// After a /clear.
  void forgetInstruments();

  /// Before another patch is loaded. What the channels know is the controller's, and stays.
  void startOver();

  void voiceEnded(VoiceId id) { parts_.voiceEnded(id); }
  [[nodiscard]] std::vector<Message> dump() const;

 private:
  void noteOn(Key key, double velocity);
  void noteOff(Key key);
  void control(Event event, int port);
  void controlMode(Event event);
  void setZones(Arguments& arguments);
  void stop(ChannelSet channels);
  void settle();

  MappedControls mapped_;
  Channels channels_;
  Keyboard keyboard_{channels_.zones()};
  Routes routes_;
  Tuning tuning_;
  Parts parts_;
  std::array<int, kChannels> lastPort_{};  ///< that bent or pressed on each channel
  std::uint64_t notesPlayed_ = 0;
};

}  // namespace polebank::protocol::midi
