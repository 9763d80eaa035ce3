#include "server/midi/midi_inbox.h"

#include <sys/eventfd.h>

#include <algorithm>

#include "server/system/steady_clock.h"

namespace polebank::server {

void MidiInbox::deliver(std::span<const std::uint8_t> packet, double time) noexcept {
  const auto isIdle = [](std::uint8_t byte) {
    return byte > protocol::midi::kSysexEnd && !protocol::midi::Event::isRealTime(byte);
  };
  if (isClosed_ || std::ranges::all_of(packet, isIdle)) return;
  for (Piece piece{.time = time, .beginsPacket = true}; !packet.empty();
       piece.beginsPacket = false) {
    piece.size = static_cast<std::uint8_t>(std::min(packet.size(), piece.bytes.size()));
    std::ranges::copy(packet.first(piece.size), piece.bytes.begin());
    packet = packet.subspan(piece.size);
    if (!pieces_.push(piece)) {
      hasLostTrack_ = true;
      break;
    }
  }
  wake();
}

void MidiInbox::loseTrack() noexcept {
  hasLostTrack_ = true;
  wake();
}

void MidiInbox::close() noexcept {
  isClosed_ = true;
  wake();
}

void MidiInbox::wake() const noexcept {
  eventfd_write(wake_, 1);
}

bool MidiInbox::takeAll(std::list<MidiArrival>& arrivals) {
  // The flags are read first, so that nothing that came before them is left behind.
  const bool isClosed = isClosed_;
  const bool hasLostTrack = hasLostTrack_.exchange(false);
  double latest = steadySeconds();  // JACK's stamps lie up to a period ahead
  for (Piece piece; pieces_.pop(piece);) {
    latest = std::max(latest, piece.time);
    if (piece.beginsPacket) parser_.beginPacket();
    for (MidiMessage& message : parser_.parse(std::span(piece.bytes).first(piece.size))) {
      arrivals.push_back({piece.time, port_, std::move(message)});
    }
  }
  if (isClosed || hasLostTrack) arrivals.push_back({latest, port_, LostTrack{}});
  return !isClosed;
}

MidiInboxes::MidiInboxes() : wake_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {}

std::shared_ptr<MidiInbox> MidiInboxes::add() {
  auto inbox = std::make_shared<MidiInbox>(++added_, wake_.get());
  const std::scoped_lock lock(mutex_);
  return inboxes_.emplace_back(std::move(inbox));
}

std::list<MidiArrival> MidiInboxes::take() {
  eventfd_t wakes = 0;
  if (eventfd_read(wake_.get(), &wakes) != 0) return {};
  std::list<MidiArrival> arrivals;
  const std::scoped_lock lock(mutex_);
  std::erase_if(inboxes_, [&](const auto& inbox) { return !inbox->takeAll(arrivals); });
  arrivals.sort([](const MidiArrival& a, const MidiArrival& b) { return a.time < b.time; });
  return arrivals;
}

}  // namespace polebank::server
