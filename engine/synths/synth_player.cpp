#include "engine/synths/synth_player.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace polebank {
namespace {

constexpr double kSynthFadeSeconds = 0.005;
constexpr int kPauseSelf = 1;  ///< all the done actions above it free the Synth

void putLane(LaneSet& set, int lane, bool isIn) {
  set = isIn ? set | bitFor(lane) : set & ~bitFor(lane);
}

}  // namespace

SynthPlayer::SynthPlayer(const Format& format)
    : lanes_(format.simd.lanes),
      fadeSlices_(static_cast<int>(std::ceil(kSynthFadeSeconds * format.rate / kSliceFrames))),
      copyLanes_(copyLanesFor(format.simd)),
      audioRows_(static_cast<std::size_t>(limits::kMaxAudioWires) * kSliceFrames * lanes_),
      busWrites_(ControlBuses::kCount) {}

void SynthPlayer::obey(const SynthOrder& order, Frame slice) noexcept {  // NOLINT(*-escape)
  slice_ = slice;
  world_.control.beginSlice(slice);
  std::visit([this](const auto& each) { carryOut(each); }, order);
}

void SynthPlayer::carryOut(const synth_order::Place& order) noexcept {
  LiveSynth& synth = *order.synth;
  carryOut(synth_order::Forget{&synth});
  synth.previous = order.after != nullptr ? order.after : &head_;
  synth.next = std::exchange(synth.previous->next, &synth);
  if (synth.next != nullptr) synth.next->previous = &synth;
  needsPlan_ = needsPlan_ || synth.runs();
}

void SynthPlayer::carryOut(const synth_order::Forget& order) noexcept {  // NOLINT(*-to-static)
  const LiveSynth& synth = *order.synth;
  if (synth.previous != nullptr) synth.previous->next = synth.next;
  if (synth.next != nullptr) synth.next->previous = synth.previous;
}

void SynthPlayer::carryOut(const synth_order::Start& order) noexcept {
  LiveSynth& synth = *order.synth;
  if (synth.phase != LiveSynth::Phase::kWaiting) return;
  SynthPack& pack = *synth.pack;
  const int lane = synth.lane;
  synth.phase = LiveSynth::Phase::kStarted;
  ++started_;
  pack.members[lane] = &synth;
  pack.synths.seeds[lane] = synth.seed;
  pack.synths.ids[lane] = synth.id;
  pack.synths.nodes[lane] = synth.node;
  pack.synths.memory[lane] = synth.memory.data();
  pack.synths.maps[lane] = synth.maps.data();
  pack.synths.localBuffers[lane] = nullptr;
  pack.synths.offset[lane] =
      pack.def.startsExactly ? static_cast<int>(std::max<Frame>(order.frame - slice_, 0)) : 0;

  // The lanes that are free follow it, so that they bring the UGens no work of their own.
  const LaneSet lanes = ~pack.taken & (bitFor(lanes_) - 1);
  for (std::size_t i = 0; i < synth.controls.size(); ++i) {
    for (const int each : BitsIn{lanes})
      pack.synths.controls[i * lanes_ + each] = synth.controls[i];
  }
  pack.taken |= bitFor(lane);
  pack.fresh |= bitFor(lane);
  publish(synth);
}

void SynthPlayer::carryOut(const synth_order::Stop& order) noexcept {
  LiveSynth& synth = *order.synth;
  synth.isEnding = true;
  if (synth.phase == LiveSynth::Phase::kWaiting) end(synth);
  publish(synth);
}

void SynthPlayer::carryOut(const synth_order::Run& order) noexcept {
  order.synth->isPaused = !order.isRunning;
  publish(*order.synth);
}

void SynthPlayer::carryOut(const synth_order::Set& order) noexcept {
  LiveSynth& synth = *order.synth;
  if (synth.phase == LiveSynth::Phase::kEnded) return;
  carryOut(synth_order::Map{&synth, order.control, -1, false});
  const SynthPack& pack = *synth.pack;
  const CompiledDef::Control control = pack.def.controls[order.control];
  if (synth.phase == LiveSynth::Phase::kStarted) {
    if (control.isFixed && !contains(pack.fresh, synth.lane)) return;
    pack.synths.controls[order.control * lanes_ + synth.lane] = order.value;
  }
  needsPlan_ = needsPlan_ || (control.namesBus && synth.controls[order.control] != order.value);
  synth.controls[order.control] = order.value;
}

void SynthPlayer::carryOut(const synth_order::Map& order) noexcept {
  LiveSynth& synth = *order.synth;
  const BusMap old = std::exchange(synth.maps[order.control], {order.bus, order.isAudio});
  if (old.bus < 0 && order.bus < 0) return;
  synth.mappedControls += (order.bus >= 0 ? 1 : 0) - (old.bus >= 0 ? 1 : 0);
  publish(synth);
}

void SynthPlayer::carryOut(const synth_order::WriteBus& order) noexcept {
  world_.control.write(order.bus, order.value);
  ++busWrites_[order.bus];
}

void SynthPlayer::carryOut(const synth_order::Job& order) noexcept {
  order.job->run(world_);
}

void SynthPlayer::play(Frame slice) noexcept {
  if (std::exchange(needsPlan_, false)) order_.plan(head_.next);
  world_.control.beginSlice(slice);
  world_.runningSynths.store(started_, std::memory_order_relaxed);
  for (const RunningOrder::Turn& turn : order_.turns()) {
    SynthPack& pack = *turn.pack;
    if (const LaneSet fresh = turn.lanes & pack.fresh; fresh != 0) startUgens(pack, fresh);
    playLanes(pack, turn.lanes);
    const LaneSet eventful = pack.changing | pack.synths.finished | pack.synths.faulty;
    for (const int lane : BitsIn{turn.lanes & eventful}) followUp(*pack.members[lane]);
  }
}

void SynthPlayer::startUgens(SynthPack& pack, LaneSet lanes) noexcept {
  const int rows = pack.def.program.stateRows();
  std::fill_n(pack.spareState.data(), rows * lanes_, 0.0F);
  PackPass pass{world_, world_.buffers, pack.synths, pack.spareState.data(), lanes_, lanes};
  pack.def.program.start(pass);
  copyLanes_(pass.state, pack.state.data(), rows, lanes | ~pack.taken);
  pack.fresh &= ~lanes;
  for (const int lane : BitsIn{lanes}) {
    pack.members[lane]->level = fadeSlices_;
    pack.synths.level[lane] = 1;
    pack.synths.slope[lane] = 0;
  }
}

void SynthPlayer::playLanes(SynthPack& pack, LaneSet lanes) noexcept {
  PackPass pass{world_, world_.buffers, pack.synths, pack.state.data(), lanes_, lanes};
  const int rows = pack.def.program.stateRows();
  const LaneSet others = pack.taken & ~lanes;
  if (others != 0) std::copy_n(pass.state, rows * lanes_, pack.spareState.data());
  pack.def.program.play(pass);
  if (others != 0) copyLanes_(pack.spareState.data(), pass.state, rows, others);
}

/// After a slice in which its level moved, or its UGens had something to say.
void SynthPlayer::followUp(LiveSynth& synth) noexcept {
  SynthLanes& synths = synth.pack->synths;
  if (contains(synths.faulty, synth.lane) && !std::exchange(synth.hasFaulted, true)) {
    world_.news.push(SynthNews::Kind::kFault, synth.id, 0);
  }
  putLane(synths.faulty, synth.lane, false);
  putLane(synths.finished, synth.lane, false);

  const bool wasHeard = synth.level > 0;
  synth.level = std::clamp(synth.level + (synth.isWanted() ? 1 : -1), 0, fadeSlices_);
  if (const int action = std::exchange(synths.doneAction[synth.lane], 0); action > 0) {
    synth.level = 0;
    synth.isCut = true;
    (action == kPauseSelf ? synth.isPaused : synth.isEnding) = true;
    if (action == kPauseSelf) world_.news.push(SynthNews::Kind::kPaused, synth.id, action);
    if (action != kPauseSelf) synth.doneAction = action;
  }
  synth.hasTail = wasHeard && synth.level == 0 && synths.offset[synth.lane] > 0;
  const bool neededPlan = needsPlan_;
  publish(synth);
  needsPlan_ = neededPlan || !synth.runs();
}

/// Brings its pack up to date with what is wanted of it.
void SynthPlayer::publish(LiveSynth& synth) noexcept {
  if (synth.phase != LiveSynth::Phase::kStarted) return;
  needsPlan_ = true;
  if (synth.isEnding && !synth.runs()) {
    end(synth);
    return;
  }
  if (synth.isWanted() && std::exchange(synth.isCut, false)) synth.level = fadeSlices_;
  SynthPack& pack = *synth.pack;
  const int way = std::clamp((synth.isWanted() ? fadeSlices_ : 0) - synth.level, -1, 1);
  const auto slices = static_cast<float>(fadeSlices_);
  pack.synths.level[synth.lane] = static_cast<float>(synth.level) / slices;
  pack.synths.slope[synth.lane] = static_cast<float>(way) / (slices * kSliceFrames);
  putLane(pack.changing, synth.lane, way != 0 || synth.hasTail);
  putLane(pack.synths.living, synth.lane, !synth.isEnding);
  putLane(pack.synths.mapped, synth.lane, synth.mappedControls > 0);
}

void SynthPlayer::end(LiveSynth& synth) noexcept {
  if (std::exchange(synth.phase, LiveSynth::Phase::kEnded) == LiveSynth::Phase::kStarted) {
    --started_;
    putLane(synth.pack->taken, synth.lane, false);
    putLane(synth.pack->fresh, synth.lane, false);
  }
  std::ignore = endings_.push({synth.id, synth.doneAction});
}

}  // namespace polebank
