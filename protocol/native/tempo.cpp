#include "protocol/native/tempo.h"

#include <algorithm>
#include <string>
#include <variant>

#include "engine/control/checks.h"

namespace polebank::protocol::native {
namespace {

TempoRequest parseTempo(Arguments& arguments, const Controller& controller) {
  using Kind = TempoRequest::Kind;
  constexpr double kLastBeat = 1e6;
  Arguments ahead = arguments;
  const auto* word = std::get_if<std::string>(&ahead.any("BPM"));
  if (word != nullptr && word->find_first_of("0123456789") == std::string::npos) {
    const auto kind =
        static_cast<Kind>(arguments.choice("tempo", {"midi", "start", "stop", "continue", "beat"}));
    if (kind != Kind::kBeat) return {kind};
    return {kind, checkWithin("the beat", arguments.number("BEAT"), 0, kLastBeat)};
  }
  return {Kind::kBpm, checkTempo(arguments.number("BPM")),
          checkDuration("the ramp time", arguments.numberIfGiven("SECONDS").value_or(0),
                        controller.format())};
}

/// The same motion, told from a later frame.
Transport rebased(const Transport& transport, Frame frame, int rate) {
  const Frame glide = std::max<Frame>(transport.since + transport.glide - frame, 0);
  return transport.then(frame, transport.bpm, glide, rate);
}

}  // namespace

const std::vector<Verb<TempoRequest>>& tempoVerbs() {
  static const std::vector<Verb<TempoRequest>> kVerbs{
      {kTempoAddress, "BPM [SECONDS] | midi | start | stop | continue | beat BEAT", parseTempo}};
  return kVerbs;
}

double checkTempo(double bpm) {
  return checkWithin("the tempo", bpm, kSlowestBpm, kFastestBpm);
}

bool Tempo::isQuestion(const Message& message) {
  if (message.arguments.size() != 1 || !equalIgnoringCase(message.address, "/get")) return false;
  const auto* path = std::get_if<std::string>(message.arguments.data());
  return path != nullptr && findByName(tempoVerbs(), *path);
}

Message Tempo::answer() const {
  const double bpm =
      followsMidi_ ? follower_.bpm() : controller_.transport().bpmAt(controller_.frame());
  return {kTempoAddress, {static_cast<float>(bpm)}};
}

void Tempo::carryOut(const TempoRequest& request) {
  using Kind = TempoRequest::Kind;
  const int rate = controller_.format().rate;
  Transport next = rebased(controller_.transport(), now(), rate);
  if (request.kind == Kind::kBpm) {
    next = next.then(now(), request.value, request.glide, rate);
    next.isRunning = next.isRunning || followsMidi_;
    followsMidi_ = false;
  } else if (request.kind == Kind::kMidi && !followsMidi_) {
    followsMidi_ = true;
    follower_.expect(now(), next.bpm);
  }
  if (followsMidi_) {
    hear(request);
    return;
  }
  if (request.kind == Kind::kStart || request.kind == Kind::kBeat) next.beat = request.value;
  if (request.kind == Kind::kStart || request.kind == Kind::kContinue) next.isRunning = true;
  if (request.kind == Kind::kStop) next.isRunning = false;
  set(next);
}

void Tempo::hearTick(int port) {
  follower_.tick(controller_.frame(), port);
  follow();
}

void Tempo::hear(const TempoRequest& request) {
  using Kind = TempoRequest::Kind;
  const Kind kind = request.kind;
  if (kind == Kind::kStart || kind == Kind::kBeat) {
    follower_.locate(controller_.frame(), request.value);
  }
  if (kind == Kind::kStart || kind == Kind::kContinue) follower_.resume();
  if (kind == Kind::kStop) follower_.stop(controller_.frame());
  follow();
}

void Tempo::follow() {
  if (!followsMidi_) return;
  const Transport& heard = follower_.transport();
  set(rebased(heard, std::max(now(), heard.since), controller_.format().rate));
}

/// Each change builds on the last, so none may come before that one.
Frame Tempo::now() const {
  return std::max(controller_.frame(), controller_.transport().since);
}

void Tempo::set(const Transport& transport) {
  const Frame before = controller_.frame();
  controller_.seek(transport.since);
  controller_.setTransport(transport);
  controller_.seek(before);
}

void Tempo::startOver() {
  followsMidi_ = false;
  set({.since = now()});
}

std::vector<Message> Tempo::dump() const {
  if (followsMidi_) return {{kTempoAddress, {"midi"}}};
  const Transport& transport = controller_.transport();
  std::vector<Message> messages;
  if (transport.bpm != Transport::kDefaultBpm) messages.push_back({kTempoAddress, {transport.bpm}});
  if (!transport.isRunning) messages.push_back({kTempoAddress, {"stop"}});
  return messages;
}

}  // namespace polebank::protocol::native
