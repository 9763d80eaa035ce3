#include "protocol/router.h"

#include <algorithm>
#include <array>
#include <exception>
#include <tuple>

#include "engine/units/catalog.h"
#include "protocol/mapping/faders.h"
#include "protocol/native/presets.h"
#include "protocol/native/readback.h"
#include "protocol/pole/line.h"

// NOLINTBEGIN(misc-no-recursion): /unmap and MIDI move buttons, which can send neither
namespace polebank::protocol {
namespace {

/// Whether `address` leads to a node, and so is a slip in one of our paths, not a controller's.
bool namesNode(const std::string& address, const Patch& patch) {
  try {
    std::ignore = patch.node(Path(address));
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

/// A source on its own channel, and on any.
std::array<std::string, 2> addressesOf(int channel, const std::string& name) {
  return {fmt::format("/midi/{}/{}", channel + 1, name), "/midi/any/" + name};
}

}  // namespace

Router::Router(Controller& controller, Host& host)
    : controller_(controller),
      host_(host),
      mapper_(controller.patch()),
      subscribers_(controller.patch(), mapper_, host),
      scsynth_(controller, host),
      midi_(controller, {[this](int channel, const std::string& name) {
                           return isMappedFromMidi(channel, name);
                         },
                         [this](int channel, const midi::Movement& movement) {
                           offerFromMidi(channel, movement);
                         },
                         [this](int channel, const midi::Movement& movement) {
                           return moveFromMidi(channel, movement);
                         }}) {}

void Router::carryOut(const Message& message, const Peer& sender) {
  if (scsynth::Dialect::knows(message.address)) {
    const Message spelt{scsynth::spellOut(message.address), message.arguments};
    // Two of its numbers stand for messages that are our own too.
    scsynth::Dialect::knows(spelt.address) ? scsynth_.carryOut(spelt, sender)
                                           : carryOutOwn(spelt, sender);
    return;
  }
  if (mapper_.knows(message.address) && tryAsController(message, sender)) return;
  try {
    carryOutOwn(message, sender);
  } catch (const Refusal&) {
    // What means nothing to us may be a controller's. A file has no such excuse.
    const bool isStranger = !sender.isNobody() && !isVerb(message.address) &&
                            !namesNode(message.address, controller_.patch());
    if (!isStranger || !tryAsController(message, sender)) throw;
  }
}

void Router::offerToLearn(const Message& message) {
  if (const std::optional<Message> learned = mapper_.offer(message)) {
    host_.send(learner_, *learned);
    host_.inform(formatMessage(*learned).substr(1));
  }
}

bool Router::tryAsController(const Message& message, const Peer& sender) {
  offerToLearn(message);
  if (!mapper_.knows(message.address)) return isControllerNoise(message);
  carryOutAll(mapper_.translate(message), sender);
  return true;
}

bool Router::isMappedFromMidi(int channel, const std::string& name) const {
  return std::ranges::any_of(addressesOf(channel, name),
                             [&](const std::string& each) { return mapper_.knows(each); });
}

void Router::offerFromMidi(int channel, const midi::Movement& movement) {
  // Whoever is learning a knob may well be playing, and a program change comes after a bank.
  const bool isPress = movement.name.starts_with("note/") || movement.name.starts_with("program/");
  const bool isStray = movement.name == "pressure" || movement.controller == midi::kBank ||
                       movement.controller == midi::kFirstFine;
  if (!isStray &&
      (mapper_.isLearningButton() ? movement.position > 0
                                  : !isPress && movement.controller != midi::kSustain)) {
    offerToLearn({addressesOf(channel, movement.name)[0], {movement.position}});
  }
}

bool Router::moveFromMidi(int channel, const midi::Movement& movement) {
  offerFromMidi(channel, movement);
  const bool isMapped = isMappedFromMidi(channel, movement.name);
  for (const std::string& address : addressesOf(channel, movement.name)) {
    if (mapper_.knows(address)) carryOutAll(mapper_.translate({address, {movement.position}}), {});
  }
  return isMapped;
}

/// One whose node is gone does not hold up the others.
void Router::carryOutAll(const std::vector<Message>& messages, const Peer& sender) {
  std::exception_ptr firstRefusal;
  for (const Message& message : messages) {
    try {
      carryOutOwn(message, sender);
    } catch (const Refusal&) {
      if (!firstRefusal) firstRefusal = std::current_exception();
    }
  }
  if (firstRefusal) std::rethrow_exception(firstRefusal);
}

void Router::carryOutOwn(const Message& message, const Peer& sender) {
  std::visit([&](const auto& request) { perform(request, sender); },
             translate(message, controller_));
}

void Router::poll(Frame now) {
  for (const VoiceId voice : controller_.takeEndedVoices()) {
    scsynth_.voiceEnded(voice);
    midi_.voiceEnded(voice);
  }
  if (now < nextPublication_) return;
  nextPublication_ = now + controller_.format().frames(Subscribers::kIntervalSeconds);
  subscribers_.publish(now);
}

void Router::forget(const Peer& peer) {
  subscribers_.remove(peer);
  scsynth_.forget(peer);
}

std::string Router::dump() const {
  std::string text = dumpPatch(controller_.patch());
  for (const Message& message : midi_.dump()) text += formatMessage(message) + "\n";
  const auto isValid = [this](const MapTarget& target) { return couldStore(target); };
  for (const Message& message : mapper_.dump(isValid)) text += formatMessage(message) + "\n";
  return text;
}

void Router::startOver(int rate, const std::function<void()>& build) {
  const std::vector<Message> loadButtons = mapper_.dump([](const MapTarget& target) {
    return target.message && equalIgnoringCase(target.message->address, "/load");
  });
  midi_.startOver();
  mapper_.unmapAll();  // the notes that it would release go with the patch
  controller_.startOver(rate);
  build();
  for (const Message& button : loadButtons) {
    const auto request = std::get<mapping::Map>(translate(button, controller_));
    if (!mapper_.knows(request.source.address) && mapper_.hasRoom()) perform(request, {});
  }
  for (const auto& [name, instrument] : controller_.patch().instrumentsByName()) {
    for (const InputPort input : fadersOf(*instrument)) subscribers_.noteChange(input, {});
  }
}

void Router::perform(const Command& command, const Peer& sender) {
  controller_.apply(command);
  if (const auto* set = std::get_if<command::Set>(&command)) {
    if (subscribers_.isEmpty()) return;
    for (const std::string& path : set->paths) {
      subscribers_.noteChange(controller_.patch().settable(Path(path)), sender);
    }
  } else if (const auto* node = std::get_if<command::NewNode>(&command)) {
    noteNewValues(controller_.patch().node(Path(node->path)));
  } else if (std::holds_alternative<command::Clear>(command)) {
    midi_.forgetInstruments();
  } else if (std::holds_alternative<command::Panic>(command)) {
    midi_.forgetKeys();
    host_.dropScheduled([](const Message& message, const Peer&) {
      return isNote(message) || scsynth::startsSynth(message) || message.address == "/midi";
    });
  }
}

/// Even whoever made the node is told, since a button that loads a preset does not know its values.
void Router::noteNewValues(Node& node) {
  for (std::size_t port = 0; port < node.inputs.size(); ++port) {
    if (node.type == &controlUnit() ||
        node.inputs[port].target() != node.type->inputs[port].initial) {
      subscribers_.noteChange({&node, port}, {});
    }
  }
}

void Router::perform(const NewFromPreset& request, const Peer& /*sender*/) {
  build(request, controller_);
  for (const auto& [name, node] : controller_.patch().instrument(Path(request.path)).nodes) {
    noteNewValues(*node);
  }
}

void Router::perform(const ForMidi& request, const Peer& /*sender*/) {
  midi_.carryOut(request.message);
}

/// Only its form can be checked: what it names may not exist until the button is pressed.
void Router::checkStored(const MapTarget& target) const {
  if (!target.message) return;
  const Request request = translate(*target.message, controller_);
  if (std::holds_alternative<mapping::Map>(request) ||
      std::holds_alternative<mapping::Unmap>(request) ||
      std::holds_alternative<query::Quit>(request) || !midi::eventsIn(*target.message).empty()) {
    throw Refusal("a button cannot send {}", printable(target.message->address));
  }
}

/// A button whose pattern or /get names nothing any more would keep its dump from being read.
bool Router::couldStore(const MapTarget& target) const {
  try {
    checkStored(target);
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

void Router::perform(const mapping::Map& request, const Peer& /*sender*/) {
  const std::string& address = request.source.address;
  if (isVerb(address) || scsynth::Dialect::knows(address)) {
    throw Refusal("{} is a message of the server's own, and cannot be a source", quote(address));
  }
  if (address.starts_with("/midi/")) midi::checkSource(address);
  checkStored(request.target);
  mapper_.map(request.source, request.target);
}

void Router::perform(const mapping::Unmap& request, const Peer& sender) {
  carryOutAll(request.source ? mapper_.unmap(*request.source, request.path) : mapper_.unmapAll(),
              sender);
}

void Router::perform(const mapping::Learn& request, const Peer& sender) {
  if (request.target) checkStored(*request.target);
  mapper_.learn(request.target);
  learner_ = sender;
}

void Router::perform(const query::Get& request, const Peer& sender) {
  constexpr std::size_t kMostDatagrams = 256;
  if (!sender.isNobody() && sender.connection == 0 && request.answers.size() > kMostDatagrams) {
    throw Refusal("{} answers are past the limit of {} over UDP; ask over TCP",
                  request.answers.size(), kMostDatagrams);
  }
  for (const Message& answer : request.answers) host_.send(sender, answer);
}

void Router::perform(const query::Controls& request, const Peer& sender) {
  const Instrument& instrument = controller_.patch().instrument(Path(request.instrument));
  Message answer{"/controls.reply", {instrument.path()}};
  for (const InputPort input : fadersOf(instrument)) {
    const Span span = usualSpan(input);
    answer.arguments.insert(
        answer.arguments.end(),
        {shortestPath(input).substr(instrument.path().size() + 1),
         static_cast<float>(input.value().at(controller_.frame())), static_cast<float>(span.low),
         static_cast<float>(span.high), span.isExponential ? "exp" : "lin"});
  }
  host_.send(sender, answer);
}

void Router::perform(const query::Dump& request, const Peer& sender) {
  if (request.page == 0) dumpPages_.takeSnapshot(dump());
  host_.send(sender, dumpPages_.page(request.page));
}

void Router::perform(const query::Stats& /*request*/, const Peer& sender) {
  host_.send(sender, host_.stats());
}

void Router::perform(const query::Subscribe& request, const Peer& sender) {
  if (sender.isNobody()) return;
  // Over TCP the connection is the only way back that is sure to be open.
  Peer listener = sender;
  if (sender.connection == 0) {
    listener.port = static_cast<std::uint16_t>(request.port.value_or(sender.port));
  }
  if (!request.wanted) {
    subscribers_.remove(listener);
    return;
  }
  if (host_.isOurselves(listener)) {
    throw Refusal("port {} is the server's own; name the one that you listen on", listener.port);
  }
  const Instrument* instrument =
      request.instrument ? &controller_.patch().instrument(Path(*request.instrument)) : nullptr;
  subscribers_.add(listener, sender, instrument, controller_.frame());
}

void Router::perform(const query::Sync& request, const Peer& sender) {
  host_.sendWhenPlayed(sender, {"/synced", request.id});
}

void Router::perform(const query::Quit& /*request*/, const Peer& sender) {
  host_.quit(sender);
  host_.send(sender, {"/done", {"/quit"}});  // sclang waits for it
}

}  // namespace polebank::protocol
// NOLINTEND(misc-no-recursion)
