#include "engine/control/compiler.h"

#include <algorithm>
#include <array>

#include "engine/audio/scratch.h"
#include "engine/control/instrument_compiler.h"

namespace polebank {
namespace {

/// An instrument needs schedules for a pair of full packs, a lone one, and one that is not full. If
/// it is small it gets room for each size of that last, so that a stream of notes makes no new
/// ones. A task needs buffers for a pair of the largest stage, or for a whole band of small ones.
Scratch::Size scratchSizeFor(const Plan& plan) {
  constexpr int kSmallSteps = 64;
  constexpr int kBandBuffers = 384;
  Scratch::Size size;
  int pairBuffers = 0;
  for (const auto& instrument : plan.instruments) {
    const int packs = instrument->voices->allPacks();
    for (const Stage& stage : instrument->stages) {
      size.parts += packs;
      size.sums += packs * stage.sums;
      const int scheduled = stage.footprint.steps <= kSmallSteps ? 3 + kMaxLanes : 4;
      for (int i = 0; i < std::min(packs, scheduled); ++i) {
        size.scheduler = size.scheduler + stage.footprint;
      }
      pairBuffers = std::max(pairBuffers, std::min(packs, 2) * stage.footprint.buffers);
    }
  }
  size.scheduler.buffers = std::max(pairBuffers, std::min(size.scheduler.buffers, kBandBuffers));
  return size;
}

/// Instruments that end alike go side by side. Their batches then have the same members in the same
/// lanes, and signals pass from one to the next without being shuffled.
bool isBeforeInShape(const Stage* one, const Stage* other) {
  return std::ranges::lexicographical_compare(one->groups.rbegin(), one->groups.rend(),
                                              other->groups.rbegin(), other->groups.rend(), {},
                                              &Group::kind, &Group::kind);
}

std::array<int*, 8> countsOf(Scratch::Size& size) {
  auto& [parts, steps, inputs, taps, wires, buffers] = size.scheduler;
  return {&parts, &steps, &inputs, &taps, &wires, &buffers, &size.parts, &size.sums};
}

}  // namespace

std::unique_ptr<Plan> Compiler::compile(const Patch& patch, const Format& format) {
  updateLayout(patch);
  auto plan = std::make_unique<Plan>();
  plan->instruments.reserve(patch.instruments().size());
  for (const auto& instrument : patch.instruments()) {
    if (!instrument->plan) instrument->plan = compileInstrument(*instrument, format);
    const InstrumentPlan& own = *plan->instruments.emplace_back(instrument->plan);
    if (!own.probedOutputs.empty() || !own.probedInputs.empty())
      plan->probedInstruments.push_back(&own);
  }
  plan->probedChannels = patch.channelProbes();
  for (const Layout::Section& planned : layout_.sections) {
    Section& section = plan->sections.emplace_back(Section{{}, planned.isCycle});
    section.stages.reserve(planned.stages.size());
    for (const auto [instrument, stage] : planned.stages) {
      section.stages.push_back(&plan->instruments[instrument]->stages[stage]);
    }
    if (!section.isCycle) std::ranges::stable_sort(section.stages, isBeforeInShape);
  }
  updateScratch(*plan, format);
  plan->scratch = scratch_;
  return plan;
}

void Compiler::updateLayout(const Patch& patch) {
  const auto mayHaveMoved = [](const auto& each) {
    return !each->plan && each->staging.isOpened();
  };
  if (linkRevision_ == patch.linkRevision() &&
      std::ranges::none_of(patch.instruments(), mayHaveMoved)) {
    return;
  }
  layout_ = layOut(patch);
  linkRevision_ = patch.linkRevision();
  for (const auto& instrument : patch.instruments()) {
    Staging& staging = layout_.stagings[instrument->index];
    if (staging == instrument->staging) continue;
    instrument->staging = std::move(staging);
    instrument->markEdited();
  }
}

/// A scratch is kept while it is large enough and not much too large.
void Compiler::updateScratch(const Plan& plan, const Format& format) {
  Scratch::Size size = scratchSizeFor(plan);
  Scratch::Size last = scratch_ ? scratch_->size : Scratch::Size{};
  bool fits = true;
  for (std::size_t i = 0; i < countsOf(size).size(); ++i) {
    int& wanted = *countsOf(size).at(i);
    const int there = *countsOf(last).at(i);
    fits = fits && there >= wanted && there <= 8 * wanted + 64;
    wanted += wanted / 2;
  }
  if (!fits) scratch_ = std::make_shared<Scratch>(size, format);
}

}  // namespace polebank
