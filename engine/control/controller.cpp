#include "engine/control/controller.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/control/checks.h"
#include "engine/control/compiler.h"
#include "engine/units/catalog.h"

namespace polebank {
namespace {

/// A faded part stays this much longer, in case its fade reached the audio thread late.
constexpr double kGraceSeconds = 0.1;

}  // namespace

Controller::Controller(const Format& format, Link& link, OutputLevels& levels)
    : format_(format), link_(link), levels_(levels), patch_(format), outbox_(link) {
  beginEdit();
}

void Controller::seek(Frame frame) {
  frame = std::max(frame, heldUntil_);
  if (frame == frame_) return;
  finishEdit();
  while (!departures_.empty() && departures_.top() <= frame) {
    frame_ = std::max(departures_.top(), lastEdit_);
    while (!departures_.empty() && departures_.top() <= frame_) departures_.pop();
    beginEdit();
    finishEdit();
  }
  frame_ = frame;
}

void Controller::apply(const Command& command) {
  std::visit([this](const auto& each) { carryOut(each); }, command);
}

void Controller::startOver(int rate) {
  checkWithin("the sample rate", rate, limits::kMinRate, limits::kMaxRate);
  seek(std::max(frame_, outbox_.latest()));
  heldUntil_ = frame_;
  beginEdit();
  if (rate != format_.rate) format_.rate = rate;
  for (const auto& instrument : patch_.instruments()) endVoicesOf(*instrument);
  garbage_.push_back(std::make_shared<Patch>(std::exchange(patch_, patch_.successor(format_))));
  departures_ = {};
  busyUntil_ = frame_;
}

void Controller::flush() {
  finishEdit();
  outbox_.flush();
}

void Controller::discard() {
  if (install_ != nullptr) sweep();
  while (!followed_.empty()) endVoicesOf(*followed_.begin()->second.instrument);
  garbage_.clear();
  install_ = nullptr;
  outbox_.discard();
}

std::uint64_t Controller::fence() {
  return outbox_.addFence();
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

/// All edits of one frame share one plan. Its order goes first, so the others act on the new graph.
void Controller::beginEdit() {
  if (install_ != nullptr) return;
  if (frame_ < lastEdit_) heldUntil_ = frame_ = lastEdit_;
  lastEdit_ = frame_;
  install_ = &outbox_.add({frame_, order::Install{}});
}

void Controller::finishEdit() {
  if (install_ == nullptr) return;
  sweep();
  auto plan = compile(patch_, format_, plan_ ? plan_->scratch : nullptr);
  std::exchange(install_, nullptr)->action = order::Install{plan.get()};
  garbage_.emplace_back(std::exchange(plan_, std::move(plan)));
  outbox_.retire(std::exchange(garbage_, {}));
}

void Controller::sweep() {
  for (const auto& instrument : patch_.instruments()) {
    if (instrument->leavesAt <= frame_) endVoicesOf(*instrument);
  }
  std::ranges::move(patch_.sweep(frame_), std::back_inserter(garbage_));
}

/// Begins the removal of something, and returns the frame at which it is to leave the patch.
Frame Controller::departure(Frame fade) {
  beginEdit();
  if (fade == 0) return frame_;
  const Frame frame = frame_ + fade + format_.frames(kGraceSeconds);
  departures_.push(frame);
  return frame;
}

void Controller::change(Ramp& known, Parameter& live, Move move) {
  // A change that overtakes a later one does not have the last word.
  if (frame_ >= known.start()) known = known.then(frame_, move);
  change(live, move);
}

void Controller::change(Parameter& live, Move move) {
  outbox_.add({frame_, order::Change{&live, move}});
  busyUntil_ = std::max(busyUntil_, frame_ + move.frames);
}

void Controller::changeInput(InputPort input, Move move) {
  const UnitType& type = *input.node->type;
  if (type.solveInputs != nullptr && input.port >= type.firstSolvedInput) {
    changeSolvedInput(input, move);
  } else {
    change(input.value(), input.node->live.input(input.port), move);
  }
}

/// Each solved value depends on all the inputs, and can follow only one ramp. So all but the one
/// that is being set go on to their new ends at the pace of the slowest.
void Controller::changeSolvedInput(InputPort input, Move move) {
  Node& node = *input.node;
  if (frame_ >= input.value().start()) input.value() = input.value().then(frame_, move);
  const std::span ramps = std::span(node.inputs).subspan(node.type->firstSolvedInput);
  const auto solveAt = [&](Frame frame) {
    std::vector<double> values(ramps.size());
    std::ranges::transform(ramps, values.begin(), [=](const Ramp& ramp) { return ramp.at(frame); });
    node.type->solveInputs(format_, values);
    return values;
  };
  const Frame slowest = std::max<Frame>(std::ranges::max(ramps, {}, &Ramp::end).end() - frame_, 0);
  const std::vector<double> ends = solveAt(kNever);
  const std::vector<double> now = move.frames == 0 && slowest > 0 ? solveAt(frame_) : ends;
  // A solved value may cross zero, which an exponential cannot.
  const Curve curve = move.curve == Curve::kExponential ? Curve::kLinear : move.curve;
  for (std::size_t i = 0; i < ramps.size(); ++i) {
    Parameter& live = node.live.input(node.type->firstSolvedInput + i);
    const bool isBeingRamped = &ramps[i] == &input.value() && move.frames > 0;
    if (move.frames == 0) change(live, {now[i]});
    if (slowest > 0) change(live, {ends[i], isBeingRamped ? move.frames : slowest, curve});
  }
}

/// One that was cut at this very frame is gone, though the sweep has not come by yet.
Connection* Controller::findConnection(OutputPort from, InputPort to) const {
  Connection* connection = patch_.findConnection(from, to);
  return connection != nullptr && connection->leavesAt > frame_ ? connection : nullptr;
}

void Controller::carryOut(const command::NewInstrument& command) {
  Instrument& instrument = patch_.addInstrument(Path(command.path), command.voices);
  beginEdit();
  instrument.born = frame_;
}

void Controller::carryOut(const command::NewNode& command) {
  patch_.addNode(Path(command.path), findUnitType(command.type), command.options);
  beginEdit();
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
    patch_.dismiss(instrument, departure(fade.frames));
    change(instrument.live.level(), fade);
    return;
  }
  Node& node = patch_.node(path);
  if (isBuiltIn(*node.type)) throw Refusal("{} is built in and cannot be freed", node.path());
  Patch::dismiss(node, departure(fade.frames));
  if (fade.frames == 0) return;
  for (const auto& each : patch_.connections()) {
    const bool isGoneSooner = each->isLeaving() && each->leavesAt <= node.leavesAt;
    if (each->from.node == &node && !isGoneSooner) change(each->depth, each->live, fade);
  }
}

void Controller::carryOut(const command::Clear& /*command*/) {
  beginEdit();
  for (const auto& connection : patch_.connections()) connection->leavesAt = frame_;
  for (const auto& instrument : patch_.instruments()) {
    if (!instrument->isMain()) patch_.dismiss(*instrument, frame_);
  }
  for (const auto& node : patch_.nodes()) {
    if (!isBuiltIn(*node->type)) {
      Patch::dismiss(*node, frame_);
    } else if (node->instrument->isMain()) {
      for (std::size_t port = 0; port < node->inputs.size(); ++port) {
        change(node->inputs[port], node->live.input(port), {node->type->inputs[port].initial});
      }
    }
  }
  sweep();  // now, so that what comes next has the limits to itself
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
    beginEdit();
    if (move.frames == 0) return;
  }
  connection->leavesAt = kNever;
  change(connection->depth, connection->live, move);
}

void Controller::carryOut(const command::Disconnect& command) {
  const OutputPort from = patch_.output(Path(command.from));
  const InputPort to = patch_.input(Path(command.to));
  const Move fade{.frames = checkDuration("the fade time", command.seconds, format_)};
  Connection* connection = findConnection(from, to);
  if (connection == nullptr) throw Refusal("{} is not connected to {}", from.path(), to.path());
  connection->leavesAt = departure(fade.frames);
  change(connection->depth, connection->live, fade);
}

void Controller::carryOut(const command::Set& command) {
  const Move move{.target = checkValue("the value", command.value),
                  .frames = checkDuration("the ramp time", command.seconds, format_),
                  .curve = command.curve};
  std::vector<InputPort> inputs;
  for (const std::string& path : command.paths) {
    const InputPort input = inputs.emplace_back(patch_.settable(Path(path)));
    checkUse(*input.node->type, input.node->settings, input.port, move.target);
    const double from = input.value().at(frame_);
    if (move.curve == Curve::kExponential && move.frames > 0 &&
        !Ramp::canBeExponential(from, move.target)) {
      throw Refusal("an exp ramp cannot touch or cross zero, as {} would from {:g} to {:g}",
                    input.path(), from, move.target);
    }
  }
  for (const InputPort input : inputs) changeInput(input, move);
}

void Controller::carryOut(const command::Volume& command) {
  change(volume_, levels_.volume,
         {.target = checkWithin("the volume", command.value, 0, limits::kMaxVolume),
          .frames = checkDuration("the ramp time", command.seconds, format_)});
}

void Controller::carryOut(const command::FadeOut& command) {
  change(levels_.fade, {.frames = checkDuration("the fade time", command.seconds, format_),
                        .curve = Curve::kSmooth});
}

void Controller::carryOut(const command::FadeIn& command) {
  change(levels_.fade,
         {1, checkDuration("the fade time", command.seconds, format_), Curve::kSmooth});
}

}  // namespace polebank
