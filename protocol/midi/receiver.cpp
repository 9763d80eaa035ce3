#include "protocol/midi/receiver.h"

#include <algorithm>
#include <string>

#include "engine/control/checks.h"

namespace polebank::protocol::midi {
namespace {

constexpr double kTop = 127;

}  // namespace

void Receiver::receive(Event event, int port) {
  const int channel = event.channel();
  const Key key{port, channel, event.first};
  switch (event.kind()) {
    case Kind::kNoteOn: event.second > 0 ? noteOn(key, event.second / kTop) : noteOff(key); break;
    case Kind::kNoteOff: noteOff(key); break;
    case Kind::kKeyPressure:
      parts_.press(ChannelSet().set(channel), event.first, event.second / kTop);
      break;
    case Kind::kController: control(event, port); break;
    case Kind::kProgram:
      mapped_.move(channel, {"program/" + std::to_string(event.first), 1});
      break;
    case Kind::kPressure:
      lastPort_.at(channel) = port;
      channels_.press(channel, event.first / kTop);
      settle();
      mapped_.move(channel, {"pressure", event.first / kTop});
      break;
    case Kind::kBend: {
      const int value = event.second * 128 + event.first;
      if (mapped_.move(channel, {"bend", value / 16'383.0})) break;
      lastPort_.at(channel) = port;
      channels_.bend(channel, value);
      settle();
      break;
    }
    case Kind::kSystem:
      if (event.status != Event::kReset) break;
      forgetKeys();
      channels_ = {};
      mapped_.liftPads([](Key) { return true; });
      break;
  }
}

void Receiver::receiveSysex(std::span<const std::uint8_t> bytes, int port) {
  constexpr std::array<std::uint8_t, 6> kGeneralMidiOn{kSysexStart, 0x7e, 0x7f, 9, 1, kSysexEnd};
  if (std::ranges::equal(bytes, kGeneralMidiOn)) receive({Event::kReset}, port);
}

void Receiver::noteOn(Key key, double velocity) {
  // A key that is struck again ends its last note, so one note-off is always enough.
  keyboard_.damp(key);
  settle();
  const std::optional<double> pitch = tuning_.pitchOf(key.number);
  if (mapped_.pressPad(key, velocity) || !pitch) return;

  const Note note{++notesPlayed_, key.channel, key.number, *pitch, velocity};
  keyboard_.press(note, key.port);
  parts_.noteOn(note, routes_.instrumentsFor(key.channel, channels_.zones().masterOf(key.channel),
                                             key.number));
}

void Receiver::noteOff(Key key) {
  keyboard_.lift(key);
  settle();
  mapped_.liftPad(key);
}

void Receiver::control(Event event, int port) {
  const int channel = event.channel();
  if (event.first >= kAllSoundOff) {
    controlMode(event);
    return;
  }
  // Pedals work even if they are mapped too, or a map could leave one down.
  if (event.first == kSustain || event.first == kSostenuto) keyboard_.movePedal(event, port);
  const std::optional<Movement> movement =
      channels_.control(event, !mapped_.has(channel, "cc/" + std::to_string(event.first)));
  if (movement) mapped_.offer(channel, *movement);
  // Settled first, because a map may be refused and that must not leave a pedal's notes on.
  const bool isMapped = movement && mapped_.has(channel, movement->name);
  if (movement && !isMapped) channels_.express(channel, movement->controller, movement->position);
  settle();
  if (movement) mapped_.move(channel, *movement);
}

void Receiver::controlMode(Event event) {
  const ChannelSet channels = channels_.zones().governedBy(event.channel());
  if (event.first == kAllSoundOff) stop(channels);
  if (event.first == kResetControllers) {
    for (int channel = 0; channel < kChannels; ++channel) {
      if (channels[channel]) channels_.reset(channel);
    }
    keyboard_.liftPedals(channels);
    parts_.press(channels, std::nullopt, 0);
  }
  if (event.first >= kAllNotesOff) keyboard_.liftKeys(channels);
  settle();
  if (event.first == kAllSoundOff || event.first >= kAllNotesOff) {
    mapped_.liftPads([&](Key key) { return channels[key.channel]; });
  }
}

void Receiver::stop(ChannelSet channels) {
  keyboard_.forget(channels);
  parts_.stop(channels);
}

void Receiver::settle() {
  parts_.notesOff(keyboard_.settle());
  parts_.express();
}

void Receiver::releasePort(int port) {
  keyboard_.releasePort(port);
  for (int channel = 0; channel < kChannels; ++channel) {
    if (lastPort_.at(channel) == port) channels_.reset(channel);
  }
  settle();
  mapped_.liftPads([port](Key key) { return key.port == port; });
}

void Receiver::forgetKeys() {
  stop(kAllChannels);
  keyboard_.liftPedals(kAllChannels);
}

void Receiver::forgetInstruments() {
  routes_.clear();
  parts_.clear();
}

void Receiver::startOver() {
  keyboard_.forget(kAllChannels);
  keyboard_.liftPedals(kAllChannels);
  mapped_.forgetPads();
  tuning_ = {};
  forgetInstruments();
}

void Receiver::carryOut(const Message& message) {
  const Verb& verb = verbs().at(findByName(verbs(), message.address).value_or(0));
  Arguments arguments(message, verb.usage);
  if (verb.name == "/midi") {
    for (const Event event : eventsIn(message)) receive(event, kNoPort);
  } else if (verb.name == "/midi/route" || verb.name == "/midi/select") {
    routes_.add(arguments, verb.name == "/midi/select");
  } else if (verb.name == "/midi/unroute") {
    routes_.remove(arguments);
  } else if (verb.name == "/midi/standin") {
    routes_.markStandIn(arguments);
  } else if (verb.name == "/midi/voicing") {
    parts_.setVoicing(arguments);
  } else if (verb.name == "/midi/mpe") {
    setZones(arguments);
  } else if (verb.name == "/midi/scale") {
    tuning_.setScale(arguments);
  } else {
    tuning_.setKeyboardMap(arguments);
  }
}

void Receiver::setZones(Arguments& arguments) {
  const int lower = arguments.integer("LOWER", 0, kChannels - 1);
  const int room = lower == 0 ? kChannels - 1 : std::max(kChannels - 2 - lower, 0);
  const int upper = arguments.done() ? 0 : arguments.integer("UPPER", 0, room);
  arguments.finish();
  channels_.setZone(Zones::kUpperMaster, upper);
  channels_.setZone(Zones::kLowerMaster, lower);
  settle();
}

std::vector<Message> Receiver::dump() const {
  std::vector<Message> messages = routes_.dump();
  for (Message& message : parts_.dump()) messages.push_back(std::move(message));
  if (const auto [lower, upper] = channels_.zones(); lower + upper > 0) {
    messages.push_back({"/midi/mpe", {std::int64_t{lower}, std::int64_t{upper}}});
  }
  for (Message& message : tuning_.dump()) messages.push_back(std::move(message));
  return messages;
}

}  // namespace polebank::protocol::midi
