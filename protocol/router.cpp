#include "protocol/router.h"

#include <tuple>
#include <variant>

#include "engine/control/checks.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/slips.h"
#include "protocol/strangers.h"
#include "protocol/verbs.h"

namespace polebank::protocol {
namespace {

void checkMapSource(const std::string& address) {
  // Controllers have had faders called /tempo for longer than the server has had that message.
  if (findByName(native::tempoVerbs(), address)) return;
  if (isVerb(address) || scsynth::isCommand(address)) {
    throw Refusal("{} is a message of the server's own, and cannot be a source", quote(address));
  }
  if (address.starts_with("/midi/")) midi::checkSource(address);
}

}  // namespace

Router::Router(Controller& controller, Host& host)
    : controller_(controller),
      host_(host),
      replies_(host),
      warnings_(host, replies_),
      state_(controller.patch(), {[this] { return tempo_.dump(); }, [this] { return midi_.dump(); },
                                  [this] { return mapping_.dump(); }}),
      native_(controller, host, replies_, state_, warnings_.forDialect(),
              std::bind_front(&midi::Receiver::playNote, &midi_),
              std::bind_front(&Router::passOn, this)),
      tempo_(controller),
      mapping_(controller, host, replies_, warnings_.forDialect(), forMapping()),
      midiSources_(mapping_),
      midi_(controller, tempo_, forMidi(), warnings_.forDialect()),
      scsynth_(controller, host, replies_, std::bind_front(&Router::route, this)),
      watch_(controller, host, replies_, {native_, tempo_, mapping_, midi_}) {}

void Router::carryOut(const Message& message, const Peer& sender) {
  const Warnings::Scope scope(warnings_, sender);
  route(message, sender);
}

void Router::play(const Message& message, const Warn& warn) {
  const Warnings::Scope scope(warnings_, warn);
  route(message, {});
}

void Router::route(const Message& message, const Peer& sender) {
  midi_.advanceTo(controller_.frame());  // earlier notes belong to the patch and tempo as they were
  try {
    if (message.address.starts_with('/')) {
      handTo(ownerOf(message, sender), message, sender);
    } else {
      const Message spelt{scsynth::spellOut(message.address), message.arguments};
      handTo(ownerOf(spelt, sender), spelt, sender);
    }
  } catch (const Refusal&) {
    // The dialect saw only what came of it, such as a word where a number should be.
    if (const std::optional<std::string> slip = findSlip(message)) throw Refusal("{}", *slip);
    throw;
  }
}

Router::Owner Router::ownerOf(const Message& message, const Peer& sender) const {
  const std::string& address = message.address;
  if (scsynth::isCommand(address)) return Owner::kScsynth;
  if (mapping_.isMapped(address)) return Owner::kController;
  const Owner owner = ownerByForm(message);
  const bool namesNoNode = owner == Owner::kNative && hasFormOfPath(address) &&
                           controller_.patch().findNode(address) == nullptr && !isPattern(address);
  if (owner != Owner::kNobody && !namesNoNode) return owner;
  // What names nothing of ours may come from a controller. A file has no such excuse.
  return sender.isNobody() ? Owner::kNobody : Owner::kController;
}

/// All that counts for a message that a map sends, which can never reach a map again.
Router::Owner Router::ownerByForm(const Message& message) {
  const std::string& address = message.address;
  if (!midi::eventsIn(message).empty()) return Owner::kMidi;
  if (findByName(native::tempoVerbs(), address) || native::Tempo::isQuestion(message)) {
    return Owner::kTempo;
  }
  if (hasFormOfPath(address) || findByName(native::verbs(), address)) return Owner::kNative;
  if (findByName(midi::verbs(), address)) return Owner::kMidi;
  if (findByName(watch::verbs(), address)) return Owner::kWatch;
  return findByName(mapping::verbs(), address) ? Owner::kMapping : Owner::kNobody;
}

void Router::handTo(Owner owner, const Message& message, const Peer& sender) {
  switch (owner) {
    case Owner::kScsynth: scsynth_.carryOut(message, sender); break;
    case Owner::kMidi: midi_.carryOut(message); break;
    case Owner::kMapping: mapping_.carryOut(message, sender); break;
    case Owner::kNative: native_.carryOut(message, sender); break;
    case Owner::kTempo: handToTempo(message, sender); break;
    case Owner::kWatch: watch_.carryOut(message, sender); break;
    case Owner::kController:
      if (!mapping_.hear(message, sender)) refuseStranger(message, controller_.patch());
      break;
    case Owner::kNobody: refuseStranger(message, controller_.patch());
  }
}

void Router::handToTempo(const Message& message, const Peer& sender) {
  if (native::Tempo::isQuestion(message)) {
    replies_.send(sender, tempo_.answer());
    return;
  }
  tempo_.carryOut(native::tempoVerbs().front().read(message, controller_));
}

mapping::Dialects Router::forMapping() {
  return {.checkSource = checkMapSource,
          .checkStored = std::bind_front(&Router::checkStored, this),
          .carryOut = [this](const Message& message, const Peer& sender) {
            handTo(ownerByForm(message), message, sender);
          }};
}

midi::Maps Router::forMidi() {
  return {.has = std::bind_front(&mapping::MidiSources::isMapped, &midiSources_),
          .offer =
              [this](int channel, const midi::Movement& movement) {
                midiSources_.offer(channel, movement.name, movement.position);
              },
          .move =
              [this](int channel, const midi::Movement& movement) {
                const auto& [name, position, controller, isReset] = movement;
                if (!isReset) return midiSources_.move(channel, name, position);
                midiSources_.restore(channel, name, position);
                return midiSources_.isMapped(channel, name);
              }};
}

void Router::checkStored(const Message& message) const {
  const auto is = [&](std::string_view verb) { return equalIgnoringCase(message.address, verb); };
  const Owner owner = ownerByForm(message);
  if (is("/map") || is("/unmap") || is("/quit") || is("/midi") || owner == Owner::kWatch ||
      !midi::eventsIn(message).empty()) {
    throw Refusal("a button cannot send {}", printable(message.address));
  }
  if (owner == Owner::kNobody) refuseStranger(message, controller_.patch());
  if (owner == Owner::kNative) std::ignore = native::translate(message, controller_);
  if (findByName(native::tempoVerbs(), message.address)) {
    std::ignore = native::tempoVerbs().front().read(message, controller_);
  }
  if (owner == Owner::kMapping) std::ignore = mapping::translate(message, controller_);
}

void Router::passOn(const Command& command, const Peer& sender) {
  mapping_.noteCommand(command, sender);
  watch_.noteCommand(command, sender);
  if (std::holds_alternative<command::Clear>(command)) midi_.forgetInstruments();
  if (std::holds_alternative<command::Panic>(command)) {
    midi_.forgetKeys();
    host_.dropScheduled([](const Message& message, const Peer&) {
      return isNote(message) || scsynth::startsSynth(message) || message.address == "/midi";
    });
  }
}

void Router::poll(Frame now) {
  midi_.advanceTo(now);
  for (const VoiceId voice : controller_.takeEndedVoices()) {
    scsynth_.voiceEnded(voice);
    midi_.voiceEnded(voice);
  }
  scsynth_.poll();
  mapping_.poll(now);
  watch_.poll(now);
}

void Router::forget(const Peer& peer) {
  replies_.setPlain(peer, false);
  mapping_.forget(peer);
  scsynth_.forget(peer);
  watch_.forget(peer);
}

void Router::startOver(int rate, const std::function<void()>& build) {
  mapping_.startOver([&] {
    midi_.startOver();
    controller_.startOver(rate);
    tempo_.startOver();
    build();
  });
}

void Router::crossFade(const std::function<void()>& build) {
  mapping_.startOver([&] {
    midi_.startOver();
    controller_.crossFade();
    tempo_.startOver();
    build();
  });
}

}  // namespace polebank::protocol
