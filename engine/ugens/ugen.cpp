#include "engine/ugens/ugen.h"

#include <algorithm>
#include <array>

namespace polebank {
namespace {

const UgenStep* demandSource(const Wire& wire) {
  return wire.source != nullptr && wire.source->rate == Rate::kDemand ? wire.source : nullptr;
}

}  // namespace

float UgenRun::pull(int input, int lane, int frame) const noexcept {
  const UgenStep* source = demandSource(*step.inputs[input]);
  if (--pass.pullsLeft < 0) return kEndOfStream;
  if (source == nullptr) return value(input, lane, frame);
  UgenRun run(*source, pass, 1);
  return source->ugen->pull(run, lane, frame);
}

void UgenRun::reset(int input, int lane) const noexcept {
  const UgenStep* source = demandSource(*step.inputs[input]);
  if (source == nullptr || --pass.pullsLeft < 0) return;
  UgenRun run(*source, pass, 1);
  source->ugen->reset(run, lane);
}

const float* UgenRun::doneFlags(int input) const noexcept {
  const UgenStep* source = step.inputs[input]->source;
  if (source == nullptr || !source->ugen->traits().hasDoneFlag) return nullptr;
  return pass.state + source->firstFloat;
}

void UgenRun::finish(int lane, float doneAction) const noexcept {
  constexpr int kDoneActions = 16;
  const int action = indexWithin(doneAction, kDoneActions);
  if (action <= 0 || !contains(pass.active & pass.synths.living, lane)) return;
  pass.synths.finished |= bitFor(lane);
  pass.synths.doneAction[lane] = std::max(pass.synths.doneAction[lane], action);
}

void UgenRun::tell(int lane, SynthNews::Kind kind, int number, std::string_view text,
                   std::span<const float> values) const noexcept {
  if (!contains(pass.active & pass.synths.living, lane)) return;
  pass.world.news.push(kind, pass.synths.ids[lane], number, text, values);
}

void Ugen::peek(UgenRun& run) const noexcept {
  constexpr int kMostRows = 64;
  alignas(kVectorAlignment) std::array<float, kMostRows * kMaxLanes> saved;
  const int count = std::min(traits_.stateRows, kMostRows) * run.pass.width;
  std::copy_n(run.state, count, saved.begin());
  process(run);
  std::copy_n(saved.begin(), count, run.state);
}

}  // namespace polebank
