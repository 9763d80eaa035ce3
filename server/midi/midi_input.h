#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "engine/spsc_queue.h"
#include "protocol/midi/midi_event.h"

class RtMidiIn;

namespace polebank {

/// What has come in on one MIDI port. The port's thread fills it and the control thread empties it.
struct MidiInbox {
  struct Arrival {
    double time = 0;  ///< in `steadySeconds`
    midi::Event event;
  };

  MidiInbox(int number, int wakeDescriptor) : port(number), wake(wakeDescriptor) {}

  /// Ends the control thread's wait. It does not block.
  void ring() const noexcept;

  SpscQueue<Arrival> arrivals{4'096};
  int port;
  int wake;
  /// Note-offs may be missing: the sender has gone, or the queue was full.
  std::atomic<bool> hasLostTrack = false;
  std::atomic<bool> isClosed = false;
};

enum class MidiSystem : std::uint8_t { kAlsa, kJack };

/// An open RtMidi input. All of RtMidi's calls may block, so it lives on the scanning thread.
class MidiInput {
 public:
  /// With `isOwn` it is the port that others connect to. Throws a std::exception if it will not
  /// open.
  MidiInput(MidiSystem system, bool isOwn, std::shared_ptr<MidiInbox> inbox);
  MidiInput(const MidiInput&) = delete;
  MidiInput& operator=(const MidiInput&) = delete;
  ~MidiInput();

  /// As other programs see it, "client:port".
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The ports of its system that could be connected to.
  [[nodiscard]] std::vector<std::string> sources() const;

  /// Throws a std::exception if it cannot.
  void connect(const std::string& source);

  void loseTrack();

  /// For when jackd has died, after which closing a client can crash inside libjack.
  void abandon();

 private:
  MidiSystem system_;
  std::shared_ptr<MidiInbox> inbox_;
  std::string error_;
  std::string name_;
  std::unique_ptr<RtMidiIn> input_;
};

}  // namespace polebank
