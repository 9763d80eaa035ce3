#include "protocol/midi/keyboard.h"

namespace polebank::protocol::midi {

void Keyboard::press(const Note& note, int port) {
  strokes_.push_back({note.id, {port, note.channel, note.key}});
}

void Keyboard::lift(Key key) {
  for (Stroke& each : strokes_) each.isDown = each.isDown && each.key != key;
}

void Keyboard::damp(Key key) {
  for (Stroke& each : strokes_) each.isDamped = each.isDamped || each.key == key;
}

void Keyboard::movePedal(Event event, int port) {
  Pedals& pedals = pedals_.at(event.channel());
  const bool isDown = event.second >= 64;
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

/// Works out afresh which notes go on, from the keys and pedals as they now are. Since nothing
/// depends on the order in which they moved, no order can leave a note stuck.
std::set<std::uint64_t> Keyboard::settle() {
  std::set<std::uint64_t> ended;
  for (Stroke& each : strokes_) {
    each.isCaught = each.isCaught && isPressed(&Pedals::sostenuto, each.key.channel);
    const bool isHeld =
        each.isDown || each.isCaught || isPressed(&Pedals::sustain, each.key.channel);
    if (each.isDamped || !isHeld) ended.insert(each.id);
  }
  std::erase_if(strokes_, [&](const Stroke& each) { return ended.contains(each.id); });
  return ended;
}

}  // namespace polebank::protocol::midi
