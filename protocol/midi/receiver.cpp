#include "protocol/midi/receiver.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <type_traits>
#include <variant>

#include "engine/control/checks.h"

namespace polebank::protocol::midi {
namespace {

constexpr double kTop = kTop7;

}  // namespace

void Receiver::receive(Event event, int port) {
  catchUp();
  const int channel = event.channel();
  const Key key{port, channel, event.first};
  switch (event.kind()) {
    case Kind::kNoteOn:
    case Kind::kNoteOff: event.isNoteOn() ? noteOn(key, event.second / kTop) : noteOff(key); break;
    case Kind::kKeyPressure:
      parts_.edit([&](Note& note) {
        const bool isMeant = note.channel == channel && note.key == key.number;
        if (isMeant && note.hold == Hold::kKey) note.pressure = event.second / kTop;
      });
      break;
    case Kind::kController: control(event, port); break;
    case Kind::kProgram: changeProgram(event, port); break;
    case Kind::kPressure:
      lastPort_.at(channel) = port;
      channels_.press(channel, event.first / kTop);
      parts_.express();
      mapped_.move(channel, {"pressure", event.first / kTop});
      break;
    case Kind::kBend: {
      const int value = join7(event.second, event.first);
      if (mapped_.move(channel, {"bend", static_cast<double>(value) / kTop14})) break;
      lastPort_.at(channel) = port;
      channels_.bend(channel, value);
      parts_.express();
      break;
    }
    case Kind::kSystem: controlSystem(event, port); break;
  }
}

void Receiver::changeProgram(Event event, int port) {
  const int channel = event.channel();
  channels_.soundModule().changeProgram(channel, event.first);
  if (mapped_.move(channel, {"program/" + std::to_string(event.first), 1})) return;
  routes_.followProgram(channel);
  if (port == kSongPort && !routes_.isGeneralMidi()) {
    warnOnce("program changes",
             "the song has program changes, which choose no sounds without --gm or /midi/gm");
  }
}

void Receiver::controlSystem(Event event, int port) {
  using Request = native::TempoRequest::Kind;
  constexpr double kPositionsPerBeat = 4;
  switch (event.status) {
    case Event::kClock: tempo_.hearTick(port); break;
    case Event::kStart: tempo_.hear({Request::kStart}); break;
    case Event::kContinue: tempo_.hear({Request::kContinue}); break;
    case Event::kStop: tempo_.hear({Request::kStop}); break;
    case Event::kSongPosition:
      tempo_.hear({Request::kBeat, join7(event.second, event.first) / kPositionsPerBeat});
      break;
    case Event::kReset:
      channels_ = {};  // the zones too
      reset(sysex::Standard::kGm);
      break;
    default: break;
  }
}

void Receiver::receiveSysex(std::span<const std::uint8_t> bytes, int /*port*/) {
  catchUp();
  const auto obey = [&]<class Request>(const Request& request) {
    if constexpr (std::is_same_v<Request, sysex::Reset>) {
      reset(request.standard);
    } else if constexpr (std::is_same_v<Request, sysex::Ignored>) {
      const auto shown = bytes.first(std::min<std::size_t>(bytes.size(), 12));
      warnOnce(request.kind,
               fmt::format("ignored system exclusive {:02X}{} and any more of its kind: {}",
                           fmt::join(shown, " "), shown.size() < bytes.size() ? "..." : "",
                           request.kind));
    } else if constexpr (std::is_same_v<Request, sysex::KeyTuning> ||
                         std::is_same_v<Request, sysex::OctaveTuning>) {
      retune(request);
    } else {
      channels_.soundModule().set(request);
      parts_.express();
    }
  };
  for (const sysex::Request& request : sysex::decode(bytes)) std::visit(obey, request);
}

template <class Retuning>
void Receiver::retune(const Retuning& tuning) {
  if (!tuner_.retune(tuning)) {
    warnOnce("programs",
             fmt::format("ignored tunings past the limit of {} programs", Tuner::kMaxPrograms));
  } else if (tuning.isRealTime) {
    parts_.edit([&](Note& note) {
      if (!note.isOn(kAllChannels) || !tuner_.changes(tuning, note.channel, note.key)) return;
      note.pitch = pitchOf(note.channel, note.key).value_or(note.pitch);
    });
  }
}

void Receiver::warnOnce(const std::string& kind, const std::string& text) {
  if (warn_ && warnedOf_.insert(kind).second) warn_(text);
}

void Receiver::reset(sysex::Standard standard) {
  stop(kAllChannels);
  keyboard_.liftPedals(kAllChannels);
  channels_.resetAll(standard);
  tuner_.reset();
  settle();
  routes_.followSends(kAllChannels);
  mapped_.liftPads([](Key) { return true; });
  mapped_.reset(kAllChannels);
}

/// Where a key chooses a drum, no tuning may move or silence it.
std::optional<double> Receiver::pitchOf(int channel, int key) const {
  if (routes_.isOfKit(channel, key)) return key;
  return tuner_.pitchOf(channel, key);
}

void Receiver::noteOn(Key key, double velocity) {
  const std::optional<double> pitch = pitchOf(key.channel, key.number);
  if (mapped_.pressPad(key, velocity) || !pitch) return;
  const Routes::Choice choice = routes_.choose(key.channel, key.number);
  Note note{parts_.newNoteId(), key.channel, key.number, *pitch, velocity};
  note.drum = choice.drum;
  note.defaultVolume = choice.defaultVolume;
  keyboard_.press(note, key.port, controller_.frame());
  parts_.play(keyboard_.settle(), note, choice.instruments);
}

void Receiver::noteOff(Key key) {
  keyboard_.lift(key, controller_.frame());
  parts_.play(keyboard_.settle());
  mapped_.liftPad(key);
}

bool Receiver::playNote(const command::Note& command) {
  catchUp();
  return direct_.play(command);
}

Frame Receiver::firstDue(bool withEndless) const {
  return std::min({keyboard_.nextDue(), direct_.nextDue(), parts_.nextDue(withEndless)});
}

std::optional<Frame> Receiver::nextDue() const {
  const Frame due = firstDue(true);
  return due == kNever ? std::nullopt : std::optional(due);
}

void Receiver::advanceTo(Frame end) {
  const Frame before = controller_.frame();
  for (std::optional<Frame> due = nextDue(); due && *due < end; due = nextDue()) {
    controller_.seek(*due);
    playDue(*due, true);
    controller_.seek(before);
  }
}

/// An arpeggiator's step of this very frame waits, since the rest of its chord may be on its way.
void Receiver::catchUp() {
  const Frame now = controller_.frame();
  advanceTo(now);
  if (std::min(keyboard_.nextDue(), direct_.nextDue()) <= now) playDue(now, false);
}

void Receiver::playDue(Frame now, bool withSteps) {
  keyboard_.liftDue(now);
  Holds holds = keyboard_.settle();
  holds.merge(direct_.takeDue(now));
  try {
    parts_.play(holds);
    if (withSteps) parts_.arpeggiate(now);
  } catch (const Refusal& refusal) {
    warnOnce("voices", refusal.what());  // there is no message to refuse
  }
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
  if (event.first == kReverbSend || event.first == kChorusSend) {
    routes_.followSends(ChannelSet().set(channel));
  }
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
    parts_.edit([&](Note& note) { note.pressure = note.isOn(channels) ? 0 : note.pressure; });
  }
  if (event.first >= kAllNotesOff) keyboard_.liftKeys(channels);
  settle();
  if (event.first == kResetControllers) mapped_.reset(channels);
  if (event.first == kAllSoundOff || event.first >= kAllNotesOff) {
    mapped_.liftPads([&](Key key) { return channels[key.channel]; });
  }
}

void Receiver::stop(ChannelSet channels) {
  keyboard_.forget(channels);
  parts_.stop([&](const Note& note) { return note.isOn(channels); });
}

void Receiver::settle() {
  parts_.play(keyboard_.settle());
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
  parts_.stop([](const Note&) { return true; });
  keyboard_.forget(kAllChannels);
  keyboard_.liftPedals(kAllChannels);
  direct_.clear();
}

void Receiver::forgetInstruments() {
  routes_.clear();
  direct_.clear();
  parts_.clear();
}

void Receiver::startOver() {
  keyboard_.forget(kAllChannels);
  keyboard_.liftPedals(kAllChannels);
  mapped_.forget();
  tuner_.forgetScale();
  routes_.startOver();
  forgetInstruments();
}

void Receiver::carryOut(const Message& message) {
  catchUp();
  const Verb& verb = verbs().at(findByName(verbs(), message.address).value_or(0));
  Arguments arguments(message, verb.usage);
  if (verb.name == "/midi") {
    if (const auto bytes = sysexIn(message)) receiveSysex(*bytes, kNoPort);
    const int port = isFromSong(message) ? kSongPort : kNoPort;
    for (const Event event : eventsIn(message)) receive(event, port);
  } else if (verb.name == "/midi/route" || verb.name == "/midi/select") {
    routes_.add(arguments, verb.name == "/midi/select");
  } else if (verb.name == "/midi/unroute") {
    routes_.remove(arguments);
  } else if (verb.name == "/midi/standin") {
    routes_.markStandIn(arguments);
  } else if (verb.name == "/midi/gm") {
    routes_.switchGeneralMidi(arguments);
  } else if (verb.name == "/midi/voicing") {
    parts_.setVoicing(arguments);
  } else if (verb.name == "/midi/mpe") {
    setZones(arguments);
  } else if (verb.name == "/midi/scale") {
    tuner_.setScale(arguments);
  } else {
    tuner_.setKeyboardMap(arguments);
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
  for (Message& message : tuner_.dump()) messages.push_back(std::move(message));
  return messages;
}

}  // namespace polebank::protocol::midi
