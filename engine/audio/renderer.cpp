#include "engine/audio/renderer.h"

#include <algorithm>
#include <cmath>

#include "engine/audio/flush_denormals.h"
#include "engine/audio/idleness.h"
#include "engine/audio/probes.h"
#include "engine/audio/voices.h"
#include "engine/synths/synth_player.h"

namespace polebank {

Renderer::Renderer(const Format& format, Link& link)
    : link_(link),
      channels_(format.channels),
      renderPlan_(renderPlanFor(format.simd)),
      master_(masterFor(format.simd)),
      context_{WorkerPool(format.threads)},
      mix_{std::vector<MonoSlice>(format.mixChannels()), {}},
      tails_(format),
      synths_(format),
      waiting_(Link::kMostOrders) {
  link.environment.rate = format.rate;
  if (format.overs == Overs::kLimit) limiter_.emplace(format);
}

void Renderer::render(std::span<float> out, std::span<const float> in) noexcept {
  const FlushDenormals flush;
  const Frame end = now_ + std::ssize(out) / channels_;
  endOfBlock_ = end;
  out_ = out.data();
  link_.environment.input = in;
  link_.environment.firstInputFrame = now_;
  link_.nextFrame.store(end);
  receive();
  obeyUpTo(now_);
  if (isIdle_ && (waitingCount_ == 0 || waiting_.front().order.frame >= end)) {
    std::ranges::fill(out, 0.0F);
    now_ = end;
    return;
  }
  while (now_ < end) {
    const Frame sliceEnd = std::min(end, startOfSlice(now_) + kSliceFrames);
    obeyUpTo(sliceEnd - 1);
    renderUntil(sliceEnd);
    if (now_ == lastReview(now_)) review();
  }
  probeBlock(*plan_, out, channels_, end);

  int voices = synths_.synths();
  for (const auto& instrument : plan_->instruments) voices += instrument->voices->notes();
  link_.meters.voices.store(voices, std::memory_order_relaxed);
  link_.fence.store(fence_, std::memory_order_release);
}

void Renderer::shed(double share) noexcept {
  constexpr int kLeastVoices = 16;
  constexpr Frame kTailFade = 256;
  if (tails_.fadeOut(now_, kTailFade)) return;
  LoudnessCensus census;
  for (const auto& each : plan_->instruments) each->voices->count(now_, census);
  const int count =
      std::min(static_cast<int>(std::ceil(share * census.total())), census.total() - kLeastVoices);
  if (count <= 0) return;
  census.choose(count);
  for (const auto& each : plan_->instruments) each->voices->shed(now_, census);
  link_.meters.shed += static_cast<std::uint64_t>(count);
}

/// What does not fit stays in the queue, which in turn holds the control thread back.
void Renderer::receive() noexcept {
  Order order;
  while (waitingCount_ < std::ssize(waiting_) && link_.orders.pop(order)) {
    waiting_[waitingCount_++] = {order, arrivals_++};
    std::push_heap(waiting_.begin(), waiting_.begin() + waitingCount_);
  }
}

void Renderer::obeyUpTo(Frame last) noexcept {
  while (waitingCount_ > 0 && waiting_.front().order.frame <= last) {
    std::pop_heap(waiting_.begin(), waiting_.begin() + waitingCount_);
    const Order& order = waiting_[--waitingCount_].order;
    lastOrder_ = std::max(order.frame, now_);
    isIdle_ = false;
    obey(lastOrder_, order);
  }
}

/// Most orders only write down what happens when, ahead of the rendering. The few that take
/// something away first let it play up to their frame.
void Renderer::obey(Frame frame, const Order& order) noexcept {
  if (const auto* change = std::get_if<order::Change>(&order.action)) {
    if (change->parameter->isSettledAt(frame)) ++context_.wakeUps;
    change->parameter->change(now_, frame, change->move);
  } else if (const auto* note = std::get_if<order::StartNote>(&order.action)) {
    if (note->voices->isFull() || note->takesOver != 0) renderUntil(frame);
    note->voices->start(frame, *note, link_);
  } else if (const auto* release = std::get_if<order::ReleaseNote>(&order.action)) {
    release->voices->release(frame, release->key);
  } else if (const auto* own = std::get_if<order::ChangeVoice>(&order.action)) {
    if (own->voices->startsBefore(own->serial, frame)) renderUntil(frame);
    own->voices->change(frame, *own);
  } else if (const auto* accent = std::get_if<order::ChangeVelocity>(&order.action)) {
    renderUntil(frame);
    accent->voices->change(frame, *accent);
  } else if (const auto* act = std::get_if<order::ActOnVoice>(&order.action)) {
    actOnVoice(frame, *act);
  } else if (const auto* silence = std::get_if<order::Silence>(&order.action)) {
    silence->voices->silence(frame);
  } else if (const auto* install = std::get_if<order::Install>(&order.action)) {
    renderUntil(frame);
    plan_ = install->plan;
    for (const auto& each : plan_->instruments) each->voices->adopt(frame, *each);
  } else if (const auto* ring = std::get_if<order::LetRing>(&order.action)) {
    renderUntil(frame);
    plan_ = &noPlan_;
    tails_.add(frame, *ring->tail, link_.environment.rate);
  } else if (const auto* end = std::get_if<order::EndTails>(&order.action)) {
    renderUntil(frame);
    tails_.fadeOut(frame, end->fade);
  } else if (const auto* tempo = std::get_if<order::SetTransport>(&order.action)) {
    renderUntil(frame);
    link_.environment.transport = tempo->transport;
  } else if (const auto* synths = std::get_if<order::ToSynths>(&order.action)) {
    synths_.connect(*synths->player);
    synths->player->obey(synths->order, startOfSlice(frame + kSliceFrames - 1));
  } else if (const auto* fence = std::get_if<order::Fence>(&order.action)) {
    fence_ = fence->number;
  }
}

void Renderer::actOnVoice(Frame frame, const order::ActOnVoice& act) noexcept {
  const auto plan = std::ranges::find(plan_->instruments, act.voices,
                                      [](const auto& each) { return each->voices; });
  if (plan == plan_->instruments.end()) return;
  if (act.action == VoiceAction::kHold || act.action == VoiceAction::kResume) renderUntil(frame);
  act.voices->act(frame, act, **plan);
}

void Renderer::renderUntil(Frame end) noexcept {
  if (end == now_) return;
  link_.environment.origin = lastReview(now_);
  renderPlan_(*plan_, now_, end, context_, mix_);
  probeSlice(*plan_, now_, end);
  tails_.addTo(mix_, now_, end, context_);
  const Frame first = synths_.exchange(mix_, now_, end, endOfBlock_, link_.environment);
  if (first < end) writeOut(first, end);
  now_ = end;
}

void Renderer::writeOut(Frame first, Frame end) noexcept {
  const auto frames = static_cast<int>(end - first);
  const Signal volume = levels_.volume.read(first, end);
  const Signal fade = levels_.fade.read(first, end);
  const int clipped = master_(mix_, channels_, volume, fade, frames, out_);
  if (limiter_ && (clipped > 0 || limiter_->isAtWork())) {
    limiter_->process(mix_, volume, frames, link_.environment.rate);
    master_(mix_, channels_, volume, fade, frames, out_);
  }
  out_ += frames * channels_;
  if (clipped > 0) link_.meters.clipped += static_cast<std::uint64_t>(clipped);
}

void Renderer::review() noexcept {
  for (const auto& each : plan_->instruments) each->voices->review(now_, *each, link_);
  tails_.review(now_, link_);
  const bool isSilent = mix_.used.none() && !(limiter_ && limiter_->isAtWork());
  isIdle_ = isSilent && now_ > lastOrder_ + Parameter::kSettleFrames && tails_.isEmpty() &&
            synths_.synths() == 0 && isIdle(*plan_, now_);
}

}  // namespace polebank
