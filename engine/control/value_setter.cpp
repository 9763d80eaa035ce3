#include "engine/control/value_setter.h"

#include <algorithm>
#include <vector>

namespace polebank {

void ValueSetter::set(Ramp& known, Parameter& live, Move move) {
  // A change that overtakes a later one does not have the last word.
  if (edits_.frame() >= known.start()) known = known.then(edits_.frame(), move);
  set(live, move);
}

void ValueSetter::set(Parameter& live, Move move) {
  outbox_.add({edits_.frame(), order::Change{&live, move}});
  busyUntil_ = std::max(busyUntil_, edits_.frame() + move.frames);
}

void ValueSetter::set(InputPort input, Move move) {
  const UnitType& type = *input.node->type;
  if (type.solveInputs != nullptr && input.port >= type.firstSolvedInput) {
    setSolved(input, move);
  } else {
    set(input.value(), input.node->live.input(input.port), move);
  }
}

/// Each solved value depends on all the inputs, and can follow only one ramp. So all but the one
/// that is being set go on to their new ends at the pace of the slowest.
void ValueSetter::setSolved(InputPort input, Move move) {
  Node& node = *input.node;
  if (edits_.frame() >= input.value().start())
    input.value() = input.value().then(edits_.frame(), move);
  const std::span ramps = std::span(node.inputs).subspan(node.type->firstSolvedInput);
  const auto solveAt = [&](Frame frame) {
    std::vector<double> values(ramps.size());
    std::ranges::transform(ramps, values.begin(), [=](const Ramp& ramp) { return ramp.at(frame); });
    node.type->solveInputs(format_, values);
    return values;
  };
  const Frame slowest =
      std::max<Frame>(std::ranges::max(ramps, {}, &Ramp::end).end() - edits_.frame(), 0);
  const std::vector<double> ends = solveAt(kNever);
  const std::vector<double> now = move.frames == 0 && slowest > 0 ? solveAt(edits_.frame()) : ends;
  // A solved value may cross zero, which an exponential cannot.
  const Curve curve = move.curve == Curve::kExponential ? Curve::kLinear : move.curve;
  for (std::size_t i = 0; i < ramps.size(); ++i) {
    Parameter& live = node.live.input(node.type->firstSolvedInput + i);
    const bool isBeingRamped = &ramps[i] == &input.value() && move.frames > 0;
    if (move.frames == 0) set(live, {now[i]});
    if (slowest > 0) set(live, {ends[i], isBeingRamped ? move.frames : slowest, curve});
  }
}

}  // namespace polebank
