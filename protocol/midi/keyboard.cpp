#include "protocol/midi/keyboard.h"

#include <algorithm>
#include <utility>

namespace polebank::protocol::midi {

void Keyboard::press(const Note& note, int port, Frame now) {
  const Key key{port, note.channel, note.key};
  // The sostenuto pedal holds a key's damper up, for its later notes too.
  const bool isCaught = std::ranges::any_of(
      strokes_, [&](const Stroke& each) { return each.key == key && each.isCaught; });
  makeRoomFor(key, note.velocity);
  strokes_.push_back({note.id, key, note.velocity, now, isCaught});
}

/// As on a piano, a stroke replaces what rings under the pedal, unless that was struck harder.
void Keyboard::makeRoomFor(Key key, double velocity) {
  std::vector<Stroke*> sounding;
  std::vector<Stroke*> down;
  for (Stroke& each : strokes_) {
    if (each.key != key) continue;
    each.isCutOff = each.isCutOff || (!each.isDown && each.velocity <= velocity);
    if (!each.isCutOff) sounding.push_back(&each);
    if (each.isDown) down.push_back(&each);
  }
  if (sounding.size() >= kMostNotesOfAKey) {
    // The softest under the pedal, or else the oldest.
    const auto rank = [](const Stroke* each) { return each->isDown ? 2 : each->velocity; };
    std::ranges::min(sounding, {}, rank)->isCutOff = true;
  }
  // One that is cut off still takes its note-off, but some senders never send any.
  constexpr std::size_t kMostAwaitedOffs = 16;
  if (down.size() >= kMostAwaitedOffs) down.front()->isDown = false;
}

void Keyboard::lift(Key key, Frame now) {
  bool isOldest = true;
  for (Stroke& each : strokes_) {
    if (each.key != key || !each.isDown) continue;
    if (std::exchange(isOldest, false)) {
      each.isDown = false;
    } else if (key.port != kSongPort) {
      const bool isOverlap = now - each.struck <= format_.frames(kOverlapSeconds);
      each.due = now + format_.frames(isOverlap ? kWaitAfterOverlapSeconds : kWaitInDoubtSeconds);
    }
  }
}

Frame Keyboard::nextDue() const {
  Frame due = kNever;
  for (const Stroke& each : strokes_) {
    if (each.isDown) due = std::min(due, each.due);
  }
  return due;
}

void Keyboard::liftDue(Frame now) {
  for (Stroke& each : strokes_) each.isDown = each.isDown && each.due > now;
}

void Keyboard::movePedal(Event event, int port) {
  Pedals& pedals = pedals_.at(event.channel());
  const bool isDown = event.second >= kCentre7;
  if (event.first == kSostenuto && isDown && !pedals.sostenuto) {
    const ChannelSet channels = zones_.governedBy(event.channel());
    for (Stroke& each : strokes_) {
      each.isCaught = each.isCaught || (each.isDown && channels[each.key.channel]);
    }
  }
  (event.first == kSustain ? pedals.sustain : pedals.sostenuto) =
      isDown ? std::optional(port) : std::nullopt;
}

void Keyboard::liftKeys(ChannelSet channels) {
  for (Stroke& each : strokes_) each.isDown = each.isDown && !channels[each.key.channel];
}

void Keyboard::liftPedals(ChannelSet channels) {
  for (int channel = 0; channel < kChannels; ++channel) {
    if (channels[channel]) pedals_.at(channel) = {};
  }
}

void Keyboard::releasePort(int port) {
  for (Stroke& each : strokes_) each.isDown = each.isDown && each.key.port != port;
  for (Pedals& pedals : pedals_) {
    if (pedals.sustain == port) pedals.sustain.reset();
    if (pedals.sostenuto == port) pedals.sostenuto.reset();
  }
}

void Keyboard::forget(ChannelSet channels) {
  std::erase_if(strokes_, [&](const Stroke& each) { return channels[each.key.channel]; });
}

bool Keyboard::isPressed(std::optional<int> Pedals::* pedal, int channel) const {
  return pedals_.at(channel).*pedal ||
         pedals_.at(zones_.masterOf(channel).value_or(channel)).*pedal;
}

Hold Keyboard::holdOf(const Stroke& stroke) const {
  if (stroke.isCutOff) return Hold::kNothing;
  if (stroke.isDown) return Hold::kKey;
  const bool isPedalled = stroke.isCaught || isPressed(&Pedals::sustain, stroke.key.channel);
  return isPedalled ? Hold::kPedal : Hold::kNothing;
}

/// Works out afresh which notes go on, from the keys and pedals as they now are. Since nothing
/// depends on the order in which they moved, no order can leave a note stuck.
Holds Keyboard::settle() {
  Holds changes;
  for (Stroke& each : strokes_) {
    each.isCaught = each.isCaught && isPressed(&Pedals::sostenuto, each.key.channel);
    const Hold hold = holdOf(each);
    if (std::exchange(each.hold, hold) != hold) changes[each.id] = hold;
  }
  std::erase_if(strokes_,
                [](const Stroke& each) { return !each.isDown && each.hold == Hold::kNothing; });
  return changes;
}

}  // namespace polebank::protocol::midi
