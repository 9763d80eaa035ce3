// Where all MIDI ends up: from ports, from files and from OSC. docs/midi.md says what each message
// does.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "protocol/midi/messages.h"
#include "protocol/midi/part.h"
#include "protocol/midi/routes.h"
#include "protocol/midi/tuning.h"

namespace polebank::protocol::midi {

/// The maps, as MIDI sees them.
struct Maps {
  /// Whether a source such as "cc/74" is mapped on a channel.
  std::function<bool(int channel, const std::string& name)> has;
  /// Maps it if something is being learned and it suits that.
  std::function<void(int channel, const Movement& movement)> offer;
  /// Moves it, after offering it. Returns whether it is mapped.
  std::function<bool(int channel, const Movement& movement)> move;
};

class Receiver {
 public:
  /// OSC and files share this one.
  static constexpr int kNoPort = 0;

  Receiver(Controller& controller, Maps maps)
      : controller_(controller), maps_(std::move(maps)), routes_(controller) {}

  /// Throws a Refusal if something that it is mapped to cannot be done.
  void receive(Event event, int port);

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

  void voiceEnded(VoiceId id);
  [[nodiscard]] std::vector<Message> dump() const;

 private:
  struct Key {
    Note note;
    int port;
    bool isDown = true;
    bool isCaught = false;  ///< by the sostenuto pedal
  };

  /// By the port that pressed them, while they are down.
  struct Pedals {
    std::optional<int> sustain;
    std::optional<int> sostenuto;
  };

  void noteOn(Event event, int port);
  void noteOff(int port, int channel, int key);
  void releasePads(const std::function<bool(int port, int channel)>& isMeant);
  void pressKey(int channel, int key, double pressure);
  void control(Event event, int port);
  void controlMode(Event event);
  void pressPedal(Event event, int port);
  void stop(const std::function<bool(int channel)>& isMeant);
  [[nodiscard]] bool governs(int channel, int other) const;
  [[nodiscard]] bool isPressed(std::optional<int> Pedals::* pedal, int channel) const;
  void settle();
  Part& partFor(const std::string& instrument);

  Controller& controller_;
  Maps maps_;
  Channels channels_;
  Routes routes_;
  Tuning tuning_;
  std::map<std::string, Part> parts_;
  std::vector<Key> keys_;
  std::set<std::tuple<int, int, int>>
      pads_;  ///< port, channel and key of mapped keys that are down
  std::array<Pedals, kChannels> pedals_;
  std::array<int, kChannels> lastPort_{};  ///< that bent or pressed on each channel
  std::uint64_t notesPlayed_ = 0;
};

}  // namespace polebank::protocol::midi
