#pragma once

#include <sys/eventfd.h>

#include <atomic>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/spsc_queue.h"
#include "protocol/midi/midi_event.h"

namespace polebank::server {

/// What has come in on one MIDI port. The port's thread fills it and the control thread empties it.
struct MidiInbox {
  struct Arrival {
    double time = 0;  ///< in `steadySeconds`
    protocol::midi::Event event;
  };

  MidiInbox(int number, int wakeDescriptor) : port(number), wake(wakeDescriptor) {}

  /// Ends the control thread's wait. It does not block.
  void ring() const noexcept { eventfd_write(wake, 1); }

  /// For the port's thread, which may be a real-time one. Clocks and sysex are passed over.
  void deliver(std::span<const std::uint8_t> bytes, double time) noexcept {
    const std::optional<protocol::midi::Event> event = protocol::midi::Event::parse(bytes);
    if (!event) return;
    if (event->kind() == protocol::midi::Kind::kSystem &&
        event->status != protocol::midi::Event::kReset)
      return;
    if (!arrivals.push({time, *event})) hasLostTrack = true;
    ring();
  }

  SpscQueue<Arrival> arrivals{4'096};
  int port;
  int wake;
  /// Note-offs may be missing: the sender has gone, or the queue was full.
  std::atomic<bool> hasLostTrack = false;
  std::atomic<bool> isClosed = false;
};

/// One port of ours. Its calls may block, so it lives on the scanning thread.
class MidiInput {
 public:
  explicit MidiInput(std::shared_ptr<MidiInbox> inbox) : inbox_(std::move(inbox)) {}
  MidiInput(const MidiInput&) = delete;
  MidiInput& operator=(const MidiInput&) = delete;

  virtual ~MidiInput() {
    inbox_->isClosed = true;
    inbox_->ring();
  }

  /// As other programs see it, "client:port".
  [[nodiscard]] virtual std::string name() const = 0;

  /// The ports that may be playing it.
  [[nodiscard]] virtual std::vector<std::string> senders() const = 0;

  /// Throws a std::exception if it cannot.
  virtual void connect(const std::string& source) = 0;

  void loseTrack() {
    inbox_->hasLostTrack = true;
    inbox_->ring();
  }

 private:
  std::shared_ptr<MidiInbox> inbox_;
};

}  // namespace polebank::server
