#pragma once

#include <array>
#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/spsc_queue.h"
#include "io/descriptor.h"
#include "server/midi/midi_parser.h"

namespace polebank::server {

struct MidiArrival {
  double time = 0;  ///< in `steadySeconds`
  int port = 0;
  MidiMessage message;
};

/// What has come in from one sender. The port's thread, which may be a real-time one, fills it
/// without ever blocking, and the control thread empties it.
class MidiInbox {
 public:
  MidiInbox(int port, int wakeDescriptor) : port_(port), wake_(wakeDescriptor) {}

  void deliver(std::span<const std::uint8_t> packet, double time) noexcept;

  /// Note-offs may be missing, so what the sender holds is let go.
  void loseTrack() noexcept;

  /// The same, and nothing more will come.
  void close() noexcept;

  /// Control thread. Returns whether more may come.
  bool takeAll(std::list<MidiArrival>& arrivals);

 private:
  struct Piece {
    double time = 0;
    std::array<std::uint8_t, 6> bytes{};
    std::uint8_t size = 0;
    bool beginsPacket = false;
  };

  void wake() const noexcept;

  SpscQueue<Piece> pieces_{8'192};
  MidiParser parser_;
  int port_;
  int wake_;
  std::atomic<bool> hasLostTrack_ = false;
  std::atomic<bool> isClosed_ = false;
};

/// The inboxes of all senders.
class MidiInboxes {
 public:
  MidiInboxes();

  /// Any thread but JACK's.
  std::shared_ptr<MidiInbox> add();

  /// Readable when `take` has something.
  [[nodiscard]] int descriptor() const { return wake_.get(); }

  /// Control thread. In order of time.
  std::list<MidiArrival> take();

 private:
  io::Descriptor wake_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<MidiInbox>> inboxes_;
  std::atomic<int> added_ = 0;
};

}  // namespace polebank::server
