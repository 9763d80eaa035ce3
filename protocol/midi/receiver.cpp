// Keys, pedals and controllers.
#include "protocol/midi/receiver.h"

#include <algorithm>
#include <set>

#include "engine/control/checks.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::midi {
namespace {

constexpr double kTop = 127;

std::string nameOfKey(int key) {
  return "note/" + std::to_string(key);
}

}  // namespace

void Receiver::receive(Event event, int port) {
  const int channel = event.channel();
  switch (event.kind()) {
    case Kind::kNoteOn:
      event.second > 0 ? noteOn(event, port) : noteOff(port, channel, event.first);
      break;
    case Kind::kNoteOff: noteOff(port, channel, event.first); break;
    case Kind::kKeyPressure: pressKey(channel, event.first, event.second / kTop); break;
    case Kind::kController: control(event, port); break;
    case Kind::kProgram: maps_.move(channel, {"program/" + std::to_string(event.first), 1}); break;
    case Kind::kPressure:
      lastPort_.at(channel) = port;
      channels_.press(channel, event.first / kTop);
      settle();
      maps_.move(channel, {"pressure", event.first / kTop});
      break;
    case Kind::kBend: {
      const int value = event.second * 128 + event.first;
      if (maps_.move(channel, {"bend", value / 16'383.0})) break;
      lastPort_.at(channel) = port;
      channels_.bend(channel, value);
      settle();
      break;
    }
    case Kind::kSystem:
      if (event.status != Event::kReset) break;
      forgetKeys();
      channels_ = {};
      releasePads([](int, int) { return true; });
      break;
  }
}

Part& Receiver::partFor(const std::string& instrument) {
  return parts_.try_emplace(instrument, controller_, channels_, instrument).first->second;
}

void Receiver::noteOn(Event event, int port) {
  const int channel = event.channel();
  // A key that is struck again ends its last note, so one note-off is always enough.
  const auto isSame = [&](const Key& each) {
    return each.port == port && each.note.channel == channel && each.note.key == int{event.first};
  };
  if (const auto last = std::ranges::find_if(keys_, isSame); last != keys_.end()) {
    for (auto& [name, part] : parts_) {
      part.notesOff([&](std::uint64_t id) { return id == last->note.id; });
    }
    keys_.erase(last);
  }
  const std::optional<double> pitch = tuning_.pitchOf(event.first);
  pads_.emplace(port, channel, event.first);  // first, since only some of its maps may fail
  if (maps_.move(channel, {nameOfKey(event.first), event.second / kTop})) return;
  pads_.erase({port, channel, event.first});
  if (!pitch) return;

  const Note note{++notesPlayed_, channel, event.first, *pitch, event.second / kTop};
  keys_.push_back({note, port});
  for (const std::string& instrument :
       routes_.instrumentsFor(channel, channels_.masterOf(channel), note.key)) {
    partFor(instrument).noteOn(note);
  }
}

void Receiver::noteOff(int port, int channel, int key) {
  for (Key& each : keys_) {
    if (each.port == port && each.note.channel == channel && each.note.key == key) {
      each.isDown = false;
    }
  }
  settle();
  if (pads_.erase({port, channel, key}) > 0) maps_.move(channel, {nameOfKey(key), 0});
}

void Receiver::releasePads(const std::function<bool(int, int)>& isMeant) {
  for (const auto& [port, channel, key] : std::set(pads_)) {
    if (isMeant(port, channel)) noteOff(port, channel, key);
  }
}

void Receiver::pressKey(int channel, int key, double pressure) {
  for (const Key& each : keys_) {
    if (each.note.channel != channel || each.note.key != key) continue;
    for (auto& [name, part] : parts_) part.press(each.note.id, pressure);
  }
}

void Receiver::control(Event event, int port) {
  const int channel = event.channel();
  if (event.first >= kAllSoundOff) {
    controlMode(event);
    return;
  }
  // Pedals work even if they are mapped too, or a map could leave one down.
  if (event.first == kSustain || event.first == kSostenuto) pressPedal(event, port);
  const std::optional<Movement> movement =
      channels_.control(event, !maps_.has(channel, "cc/" + std::to_string(event.first)));
  if (movement) maps_.offer(channel, *movement);
  // Settled first, because a map may be refused and that must not leave a pedal's notes on.
  const bool isMapped = movement && maps_.has(channel, movement->name);
  if (movement && !isMapped) channels_.express(channel, movement->controller, movement->position);
  settle();
  if (movement) maps_.move(channel, *movement);
}

void Receiver::pressPedal(Event event, int port) {
  Pedals& pedals = pedals_.at(event.channel());
  const bool isDown = event.second >= 64;
  if (event.first == kSostenuto && isDown && !pedals.sostenuto) {
    for (Key& each : keys_) {
      each.isCaught = each.isCaught || (each.isDown && governs(event.channel(), each.note.channel));
    }
  }
  (event.first == kSustain ? pedals.sustain : pedals.sostenuto) =
      isDown ? std::optional(port) : std::nullopt;
}

void Receiver::controlMode(Event event) {
  const auto isMeant = [&](int channel) { return governs(event.channel(), channel); };
  if (event.first == kAllSoundOff) stop(isMeant);
  for (int channel = 0; event.first == kResetControllers && channel < kChannels; ++channel) {
    if (!isMeant(channel)) continue;
    channels_.reset(channel);
    pedals_.at(channel) = {};
  }
  for (Key& each : keys_) {
    if (!isMeant(each.note.channel)) continue;
    if (event.first >= kAllNotesOff) each.isDown = false;
    if (event.first == kResetControllers) pressKey(each.note.channel, each.note.key, 0);
  }
  settle();
  if (event.first == kAllSoundOff || event.first >= kAllNotesOff) {
    releasePads([&](int, int channel) { return isMeant(channel); });
  }
}

void Receiver::stop(const std::function<bool(int)>& isMeant) {
  std::erase_if(keys_, [&](const Key& each) { return isMeant(each.note.channel); });
  for (auto& [name, part] : parts_) part.stop(isMeant);
}

/// A zone's master channel speaks for its members.
bool Receiver::governs(int channel, int other) const {
  return channel == other || channels_.masterOf(other) == channel;
}

bool Receiver::isPressed(std::optional<int> Pedals::* pedal, int channel) const {
  return pedals_.at(channel).*pedal ||
         pedals_.at(channels_.masterOf(channel).value_or(channel)).*pedal;
}

/// Works out afresh which notes go on, from the keys and pedals as they now are. Since nothing
/// depends on the order in which they moved, no order can leave a note stuck.
void Receiver::settle() {
  std::set<std::uint64_t> ended;
  for (Key& each : keys_) {
    each.isCaught = each.isCaught && isPressed(&Pedals::sostenuto, each.note.channel);
    if (!each.isDown && !each.isCaught && !isPressed(&Pedals::sustain, each.note.channel)) {
      ended.insert(each.note.id);
    }
  }
  std::erase_if(keys_, [&](const Key& each) { return ended.contains(each.note.id); });
  for (auto& [name, part] : parts_) {
    if (!ended.empty()) part.notesOff([&](std::uint64_t id) { return ended.contains(id); });
    part.express();
  }
}

void Receiver::releasePort(int port) {
  for (Key& each : keys_) each.isDown = each.isDown && each.port != port;
  for (int channel = 0; channel < kChannels; ++channel) {
    Pedals& pedals = pedals_.at(channel);
    if (pedals.sustain == port) pedals.sustain.reset();
    if (pedals.sostenuto == port) pedals.sostenuto.reset();
    if (lastPort_.at(channel) == port) channels_.reset(channel);
  }
  settle();
  releasePads([port](int own, int) { return own == port; });
}

void Receiver::forgetKeys() {
  stop([](int) { return true; });
  pedals_ = {};
}

void Receiver::forgetInstruments() {
  routes_.clear();
  parts_.clear();
}

void Receiver::startOver() {
  keys_.clear();
  pads_.clear();
  pedals_ = {};
  tuning_ = {};
  forgetInstruments();
}

void Receiver::voiceEnded(VoiceId id) {
  for (auto& [name, part] : parts_) part.voiceEnded(id);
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
    const std::string& name = arguments.text("INSTRUMENT");
    Arguments pairs = arguments;
    std::ignore = Voicing{}.with(pairs);  // before a preset is built for it
    Part& part = partFor(provideInstrument(controller_, name).name);
    part.setVoicing(part.voicing().with(arguments));
  } else if (verb.name == "/midi/mpe") {
    const int lower = arguments.integer("LOWER", 0, kChannels - 1);
    const int upper =
        arguments.done()
            ? 0
            : arguments.integer("UPPER", 0,
                                lower == 0 ? kChannels - 1 : std::max(kChannels - 2 - lower, 0));
    arguments.finish();
    channels_.setZone(kChannels - 1, upper);
    channels_.setZone(0, lower);
    settle();
  } else if (verb.name == "/midi/scale") {
    tuning_.setScale(arguments);
  } else {
    tuning_.setKeyboardMap(arguments);
  }
}

std::vector<Message> Receiver::dump() const {
  std::vector<Message> messages = routes_.dump();
  for (const auto& [name, part] : parts_) {
    if (part.voicing() == Voicing{} || controller_.patch().findInstrument(name) == nullptr) {
      continue;
    }
    Message& message =
        messages.emplace_back(Message{"/midi/voicing", part.voicing().toArguments()});
    message.arguments.insert(message.arguments.begin(), "/" + name);
  }
  if (const auto [lower, upper] = channels_.zones(); lower + upper > 0) {
    messages.push_back({"/midi/mpe", {std::int64_t{lower}, std::int64_t{upper}}});
  }
  for (Message& message : tuning_.dump()) messages.push_back(std::move(message));
  return messages;
}

}  // namespace polebank::protocol::midi
