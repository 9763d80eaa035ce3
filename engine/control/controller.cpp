#include "engine/control/controller.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/control/checks.h"
#include "engine/control/drones.h"
#include "engine/control/synth_keeper.h"
#include "engine/units/catalog.h"

namespace polebank {

Controller::Controller(const Format& format, Link& link, OutputLevels& levels)
    : format_(format),
      link_(link),
      levels_(levels),
      patch_(format, link.environment),
      outbox_(link),
      voices_(link),
      synths_(std::make_unique<SynthKeeper>(format_, edits_, outbox_)) {}

Controller::~Controller() = default;

void Controller::apply(const Command& command) {
  std::visit([this](const auto& each) { carryOut(each); }, command);
}

void Controller::startOver(int rate) {
  checkWithin("the sample rate", rate, limits::kMinRate, limits::kMaxRate);
  edits_.waitForAllOrders();
  endTails(0);
  setTransport(transport_.then(frame(), transport_.bpm, 0, format_.rate));
  if (rate != format_.rate) {
    link_.environment.rate = format_.rate = rate;
    synths_->stopAll();  // they would be out of tune
  }
  edits_.startOver();
  values_.startOver();
  notes_.startOver();
}

void Controller::crossFade() {
  const Frame frames = format_.frames(kCrossFadeSeconds);
  edits_.waitForAllOrders();
  for (Parameter* drone : findDrones(patch_)) values_.set(*drone, {0, frames, Curve::kSmooth});
  edits_.startOverAndLetRing();
  notes_.startOver();
  values_.startOver();
  Parameter& level = patch_.instrument(Path("/main")).live.level();
  values_.set(level, {0});
  values_.set(level, {1, frames, Curve::kSmooth});
}

void Controller::setTransport(const Transport& transport) {
  transport_ = transport;
  outbox_.add({frame(), order::SetTransport{transport}});
}

void Controller::endTails(double seconds) {
  outbox_.add({frame(), order::EndTails{format_.frames(seconds)}});
}

const Instrument* Controller::instrumentOf(VoiceId id) const {
  const VoiceTracker::Voice* voice = voices_.find(id);
  return voice == nullptr ? nullptr : voice->instrument;
}

void Controller::flush() {
  edits_.finish();
  outbox_.flush();
  edits_.freeTails();
}

void Controller::discard() {
  edits_.discard();
  voices_.endAll();
  synths_->discard();
  outbox_.discard();
}

std::vector<std::string> Controller::takeFaults() {
  std::vector<std::string> sentences;
  for (Fault fault; link_.faults.pop(fault);) {
    std::string voice = "a voice of an instrument that has since been freed";
    for (const auto& each : patch_.instruments()) {
      if (each->id != fault.instrument) continue;
      voice = each->isMain() ? "/main" : fmt::format("key {:g} of {}", fault.key, each->path());
    }
    sentences.push_back(voice + " went non-finite and was reset; look for runaway feedback");
  }
  return sentences;
}

/// One that was cut at this very frame is gone, though the sweep has not come by yet.
Connection* Controller::findConnection(OutputPort from, InputPort to) const {
  Connection* connection = patch_.findConnection(from, to);
  return connection != nullptr && connection->leavesAt > frame() ? connection : nullptr;
}

void Controller::carryOut(const command::NewInstrument& command) {
  Instrument& instrument = patch_.addInstrument(Path(command.path), command.voices);
  edits_.begin();
  instrument.born = frame();
}

void Controller::carryOut(const command::NewNode& command) {
  patch_.addNode(Path(command.path), findUnitType(command.type), command.options);
  edits_.begin();
}

void Controller::carryOut(const command::Free& command) {
  const Path path(command.path);
  const Move fade{.frames = checkDuration("the fade time", command.seconds, format_)};
  if (!path.port.empty()) {
    throw Refusal("{} is a port; free a node or an instrument", quote(path.text));
  }

  if (path.node.empty()) {
    Instrument& instrument = patch_.instrument(path);
    if (instrument.isMain()) throw Refusal("/main always exists; free its nodes, or use /clear");
    patch_.dismiss(instrument, edits_.beginRemoval(fade.frames));
    values_.set(instrument.live.level(), fade);
    return;
  }
  Node& node = patch_.node(path);
  if (isBuiltIn(*node.type)) throw Refusal("{} is built in and cannot be freed", node.path());
  Patch::dismiss(node, edits_.beginRemoval(fade.frames));
  if (fade.frames == 0) return;
  for (Connection* each : node.instrument->connections) {
    const bool isGoneSooner = each->isLeaving() && each->leavesAt <= node.leavesAt;
    if (each->from.node == &node && !isGoneSooner) values_.set(each->depth, each->live, fade);
  }
}

void Controller::carryOut(const command::Clear& /*command*/) {
  edits_.begin();
  endTails(kVoiceFadeSeconds);
  for (const auto& connection : patch_.connections()) Patch::dismiss(*connection, frame());
  for (const auto& instrument : patch_.instruments()) {
    if (!instrument->isMain()) patch_.dismiss(*instrument, frame());
  }
  for (const auto& node : patch_.nodes()) {
    if (!isBuiltIn(*node->type)) {
      Patch::dismiss(*node, frame());
    } else if (node->instrument->isMain()) {
      for (std::size_t port = 0; port < node->inputs.size(); ++port) {
        values_.set(node->inputs[port], node->live.input(port), {node->type->inputs[port].initial});
      }
    }
  }
  edits_.sweep();  // now, so that what comes next has the limits to itself
}

void Controller::carryOut(const command::Connect& command) {
  const OutputPort from = patch_.output(Path(command.from));
  const InputPort to = patch_.input(Path(command.to));
  const Move move{.target = checkValue("the depth", command.depth),
                  .frames = checkDuration("the ramp time", command.seconds, format_)};
  checkUse(*to.node->type, to.node->settings, to.port, std::nullopt);
  Connection* connection = findConnection(from, to);
  if (connection == nullptr) {
    connection = &patch_.addConnection(from, to, move.frames == 0 ? move.target : 0);
    edits_.begin();
    if (move.frames == 0) return;
  }
  connection->leavesAt = kNever;
  values_.set(connection->depth, connection->live, move);
}

void Controller::carryOut(const command::Disconnect& command) {
  const OutputPort from = patch_.output(Path(command.from));
  const InputPort to = patch_.input(Path(command.to));
  const Move fade{.frames = checkDuration("the fade time", command.seconds, format_)};
  Connection* connection = findConnection(from, to);
  if (connection == nullptr) throw Refusal("{} is not connected to {}", from.path(), to.path());
  Patch::dismiss(*connection, edits_.beginRemoval(fade.frames));
  values_.set(connection->depth, connection->live, fade);
}

void Controller::carryOut(const command::Set& command) {
  const Move move{.target = checkValue("the value", command.value),
                  .frames = checkDuration("the ramp time", command.seconds, format_),
                  .curve = command.curve};
  std::vector<InputPort> inputs;
  for (const std::string& path : command.paths) {
    const InputPort input = inputs.emplace_back(patch_.settable(Path(path)));
    checkUse(*input.node->type, input.node->settings, input.port, move.target);
    const double from = input.value().at(frame());
    if (move.curve == Curve::kExponential && move.frames > 0 &&
        !Ramp::canBeExponential(from, move.target)) {
      throw Refusal("an exp ramp cannot touch or cross zero, as {} would from {:g} to {:g}",
                    input.path(), from, move.target);
    }
  }
  for (const InputPort input : inputs) values_.set(input, move);
}

void Controller::carryOut(const command::Panic& /*command*/) {
  notes_.panic();
  synths_->stopAll();
  endTails(kVoiceFadeSeconds);
}

void Controller::carryOut(const command::Volume& command) {
  values_.set(volume_, levels_.volume,
              {.target = checkWithin("the volume", command.value, 0, limits::kMaxVolume),
               .frames = checkDuration("the ramp time", command.seconds, format_)});
}

void Controller::carryOut(const command::FadeOut& command) {
  values_.set(levels_.fade, {.frames = checkDuration("the fade time", command.seconds, format_),
                             .curve = Curve::kSmooth});
}

void Controller::carryOut(const command::FadeIn& command) {
  values_.set(levels_.fade,
              {1, checkDuration("the fade time", command.seconds, format_), Curve::kSmooth});
}

}  // namespace polebank
