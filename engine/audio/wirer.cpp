#include "engine/audio/wirer.h"

#include <algorithm>

#include "engine/audio/batcher.h"

namespace polebank {
namespace {

constexpr Row rowOf(float value) {
  Row row{};
  row.lanes.fill(value);
  return row;
}

// Most inputs have one of these values, and sharing their rows spares the cache.
constexpr Row kZeros = rowOf(0);
constexpr Row kOnes = rowOf(1);

int lanesUsedBy(const Batch& batch) {
  return batch.run.segments.back().first + batch.run.segments.back().count;
}

}  // namespace

// Besides the parts' own buffers, a pair of batches needs some to add up its inputs in.
Wirer::Wirer(const Footprint& room, int lanes)
    : buffers_(room.buffers + 2 * kMaxInputs, lanes),
      inputs_(room.inputs),
      rows_(room.inputs),
      terms_(room.inputs + room.taps),
      feeds_(room.taps),
      wires_(room.wires),
      firstWires_(Batcher::kMostParts) {}

bool Wirer::hasRoomFor(const Footprint& more) const noexcept {
  return more.inputs <= std::min(inputs_.room(), rows_.room()) && more.taps <= feeds_.room() &&
         more.inputs + more.taps <= terms_.room();
}

void Wirer::clear() noexcept {
  inputs_.clear();
  rows_.clear();
  terms_.clear();
  feeds_.clear();
}

/// It goes through the batches as they will be played, so a buffer is handed on as soon as its last
/// reader will have run. Within a loop all outputs last until the end.
bool Wirer::wire(Task parts, std::span<Batch> batches, Frame now) noexcept {
  parts_ = parts;
  now_ = now;
  isSettled_ = true;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    firstWires_[i] = firstWires_[i - 1] + parts[i - 1].stage->footprint.wires;
  }
  while (!batches.empty()) {
    const int pair = batches.front().pairsWithNext ? 2 : 1;
    const std::span together = batches.first(std::max(batches.front().loopSize, pair));
    for (Batch& batch : together) openOutputs(batch);
    const Batch* unreleased = together.data();
    for (Batch& batch : together) {
      wireInputs(batch);
      while (!batch.pairsWithNext && unreleased <= &batch) releaseSums(*unreleased++);
    }
    for (const Batch& batch : together) releaseWires(batch);
    batches = batches.subspan(together.size());
  }
  return isSettled_;
}

void Wirer::openOutputs(Batch& batch) noexcept {
  for (const int port : BitsIn{batch.wanted}) {
    Buffer& buffer = *(batch.outputs[port] = &buffers_.take());
    buffer.lanesUsed = lanesUsedBy(batch);
    batch.run.out[port] = {buffer.rows, true};
    for (std::size_t m = 0; m < batch.members.size(); ++m) {
      const Step& step = *batch.members[m].step;
      wireOf(batch.members[m], step.firstWire + port) = {&buffer, batch.segments[m].first};
      buffer.users += step.outputs[port].readers;
    }
    if (buffer.users > 1) batch.read |= 1U << static_cast<unsigned>(port);
  }
}

void Wirer::wireInputs(Batch& batch) noexcept {
  const WiredInput* const first = inputs_.end();
  for (std::size_t port = 0; port < batch.step().inputs.size(); ++port) {
    const bool comesLater = port == 0 && batch.step().role == Step::Role::kEmit;
    const Term* const firstTerm = terms_.end();
    const Row* values = comesLater ? &kZeros : addValues(batch, port);
    if (!comesLater) addTaps(batch, port);
    batch.run.in[port] = {values->lanes.data(), 0};
    const std::span<const Term> terms(firstTerm, terms_.end() - firstTerm);
    if (terms.empty()) continue;
    const bool isPlain = values == &kZeros && terms.size() == 1 && isPlainWire(batch, terms[0]);
    inputs_.add({static_cast<int>(port), values, terms, isPlain ? nullptr : &buffers_.take()});
  }
  batch.inputs = std::span(first, inputs_.end() - first);
}

const Row* Wirer::addValues(const Batch& batch, std::size_t port) noexcept {
  Row row;
  for (std::size_t m = 0; m < batch.members.size(); ++m) {
    const Step& step = *batch.members[m].step;
    const Parameter& value = step.node->input(port);
    std::fill(row.lanes.begin() + batch.segments[m].first, row.lanes.end(), value.target());
    const PlannedInput& input = step.inputs[port];
    if (!isConstant(value) || input.voiceValues != nullptr || !input.busTaps.empty()) {
      terms_.add({Term::Kind::kOwnValue, static_cast<std::uint8_t>(m), 0, 0, {}, {}, {}});
    }
  }
  if (row.lanes == kZeros.lanes) return &kZeros;
  return row.lanes == kOnes.lanes ? &kOnes : &rows_.add(row);
}

/// First each member's first tap, then each one's second. A lane's taps are thus added in their own
/// order, and round the same, whoever it shares a batch with.
void Wirer::addTaps(const Batch& batch, std::size_t port) noexcept {
  bool hasMore = true;
  for (std::size_t number = 0; hasMore; ++number) {
    Term* const peers = terms_.end();
    hasMore = false;
    for (std::size_t m = 0; m < batch.members.size(); ++m) {
      const std::span taps = batch.members[m].step->inputs[port].taps;
      if (number < taps.size()) addTap(batch, m, taps[number], peers);
      hasMore = hasMore || number + 1 < taps.size();
    }
  }
}

/// It joins the feed from the same buffer if there is one among `peers`, the last terms.
void Wirer::addTap(const Batch& batch, std::size_t member, const Tap& tap, Term* peers) noexcept {
  const Wire wire = tap.isOnWire() ? wireOf(batch.members[member], tap.wire) : Wire{};
  Term term{.kind = Term::Kind::kTap,
            .member = static_cast<std::uint8_t>(member),
            .lateBy = static_cast<std::uint8_t>(tap.route == Tap::Route::kLate ? 1 : 0),
            .firstLane = static_cast<std::uint8_t>(wire.firstLane),
            .source = wire.buffer,
            .feed = nullptr,
            .tap = &tap};
  if (!tap.isOnWire() || !isConstant(*tap.depth)) {
    terms_.add(term);
    return;
  }
  if (tap.depth->target() == 0) return;

  const Term* peer = std::find_if(peers, terms_.end(), [&](const Term& each) {
    return each.feed != nullptr && each.source == term.source && each.lateBy == term.lateBy;
  });
  if (peer == terms_.end()) {
    term.kind = Term::Kind::kFeed;
    term.feed = &feeds_.add({});
    peer = &terms_.add(term);
  }
  const Segment& segment = batch.segments[member];
  for (int lane = segment.first; lane < segment.end; ++lane) {
    peer->feed->places[lane] = wire.firstLane + std::min(lane - segment.first, segment.count - 1);
    peer->feed->depths[lane] = tap.depth->target();
  }
}

/// Whether the source is all in the right lanes already, with nothing foreign in those left over.
bool Wirer::isPlainWire(const Batch& batch, const Term& term) noexcept {
  if (term.feed == nullptr || term.source->lanesUsed != lanesUsedBy(batch)) return false;
  for (int lane = 0; lane < term.source->lanesUsed; ++lane) {
    if (term.feed->places[lane] != lane || term.feed->depths[lane] != 1) return false;
  }
  return true;
}

void Wirer::releaseSums(const Batch& batch) noexcept {
  for (const WiredInput& input : batch.inputs) {
    if (input.sum != nullptr) buffers_.release(*input.sum);
  }
}

void Wirer::releaseWires(const Batch& batch) noexcept {
  for (const Member& member : batch.members) {
    for (const Tap& tap : member.step->taps) {
      if (tap.isOnWire()) buffers_.release(*wireOf(member, tap.wire).buffer);
    }
  }
  for (const int port : BitsIn{batch.wanted}) buffers_.release(*batch.outputs[port]);
}

bool Wirer::isConstant(const Parameter& parameter) noexcept {
  isSettled_ = isSettled_ && parameter.isSettledAt(now_);
  return parameter.isSettledAt(now_);
}

Wirer::Wire& Wirer::wireOf(const Member& member, int wire) noexcept {
  return wires_[firstWires_[member.part - parts_.data()] + wire];
}

}  // namespace polebank
