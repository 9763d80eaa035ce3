#include "engine/synths/running_order.h"

#include <algorithm>
#include <utility>

namespace polebank {
namespace {

constexpr int kAnyBus = -1;
constexpr int kMarkedBuses = 4'096;

/// Calls `visit` with each use, and the number of its first bus.
template <class Visit>
void forEachBusUse(const LiveSynth& synth, Visit visit) {
  for (const BusUse& use : synth.pack->def.busUses) {
    const bool hasControl = use.control != BusUse::kNoControl;
    const bool isKnown = use.isKnown && (!hasControl || synth.maps[use.control].bus < 0);
    const float number = use.offset + (hasControl ? synth.controls[use.control] : 0);
    visit(use, isKnown ? indexWithin(number, World::kBufferCount) : kAnyBus);
  }
  if (synth.mappedControls == 0) return;
  for (const BusMap& map : synth.maps) {
    const auto space = map.isAudio ? BusAccess::Space::kAudio : BusAccess::Space::kControl;
    if (map.bus >= 0) visit(BusUse{space, BusAccess::Kind::kRead, 1}, map.bus);
  }
}

}  // namespace

RunningOrder::RunningOrder() : turns_(limits::kMaxSynths) {
  for (Space& space : spaces_) space.buses.resize(kMarkedBuses);
}

void RunningOrder::plan(const LiveSynth* first) noexcept {
  ++plans_;
  count_ = 0;
  for (const LiveSynth* synth = first; synth != nullptr; synth = synth->next) {
    if (!synth->runs()) continue;
    int wave = 0;
    forEachBusUse(
        *synth, [&](const BusUse& use, int bus) { wave = std::max(wave, firstWaveFor(use, bus)); });
    forEachBusUse(*synth, [&](const BusUse& use, int bus) { mark(use, bus, wave); });
    add(*synth, wave);
  }
  const std::span turns(turns_.data(), count_);
  for (const Turn& turn : turns) turn.pack->lastTurn = -1;
  std::ranges::sort(turns, {}, [](const Turn& turn) { return std::pair(turn.wave, turn.place); });
}

RunningOrder::Marks& RunningOrder::current(Marks& marks) const noexcept {
  if (marks.plan != plans_) marks = {.plan = plans_};
  return marks;
}

/// Reads can be in any order among themselves, and so can additions.
int RunningOrder::firstWaveFor(const BusUse& use, int bus) noexcept {
  const auto afterOthers = [&](Marks& marks) {
    std::array after = current(marks).after;
    if (use.kind != BusAccess::Kind::kReplace) after[static_cast<int>(use.kind)] = 0;
    return std::ranges::max(after);
  };
  Space& space = spaces_[static_cast<int>(use.space)];
  if (bus == kAnyBus) return afterOthers(space.all);
  int wave = afterOthers(space.unknown);
  for (int i = 0; i < use.count; ++i) {
    wave = std::max(wave, afterOthers(space.buses[(bus + i) % kMarkedBuses]));
  }
  return wave;
}

void RunningOrder::mark(const BusUse& use, int bus, int wave) noexcept {
  const auto raise = [&](Marks& marks) {
    int& after = current(marks).after[static_cast<int>(use.kind)];
    after = std::max(after, wave + 1);
  };
  Space& space = spaces_[static_cast<int>(use.space)];
  raise(space.all);
  if (bus == kAnyBus) raise(space.unknown);
  for (int i = 0; bus != kAnyBus && i < use.count; ++i)
    raise(space.buses[(bus + i) % kMarkedBuses]);
}

void RunningOrder::add(const LiveSynth& synth, int wave) noexcept {
  SynthPack& pack = *synth.pack;
  int place = pack.lastTurn;
  while (place >= 0 && turns_[place].wave != wave) place = turns_[place].earlier;
  if (place < 0) {
    place = static_cast<int>(count_++);
    turns_[place] = {&pack, 0, wave, place, std::exchange(pack.lastTurn, place)};
  }
  turns_[place].lanes |= bitFor(synth.lane);
}

}  // namespace polebank
