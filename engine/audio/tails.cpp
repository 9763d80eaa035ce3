#include "engine/audio/tails.h"

#include <cmath>
#include <utility>

#include "engine/audio/voices.h"

namespace polebank {

Tails::Tails(const Format& format)
    : format_(format),
      renderPlan_(renderPlanFor(format.simd)),
      own_{std::vector<MonoSlice>(format.mixChannels()), {}} {}

void Tails::add(Frame frame, Tail& tail, int rate) noexcept {
  format_.rate = rate;
  for (const auto& each : tail.plan->instruments) each->voices->releaseAll(frame);
  tail.gain = tail.gain.then(frame + format_.frames(kRingSeconds),
                             {0, format_.frames(kDyingSeconds), Curve::kSmooth});
  tail.heard = frame;
  tail.older = std::exchange(newest_, &tail);

  Tail* tooOld = newest_;
  for (int i = 0; i < kMostRinging && tooOld != nullptr; ++i) tooOld = tooOld->older;
  fadeOutFrom(tooOld, frame, format_.frames(kCrossFadeSeconds));
}

bool Tails::fadeOutFrom(Tail* newest, Frame frame, Frame frames) noexcept {
  bool isHurried = false;
  for (Tail* tail = newest; tail != nullptr; tail = tail->older) {
    if (tail->gain.end() <= frame + frames) continue;
    tail->gain = tail->gain.then(frame, {0, frames, Curve::kSmooth});
    isHurried = true;
  }
  return isHurried;
}

void Tails::addTo(DeviceMix& mix, Frame first, Frame end, RenderContext& context) noexcept {
  for (Tail* tail = newest_; tail != nullptr; tail = tail->older) {
    if (first >= tail->gain.end()) continue;
    renderPlan_(*tail->plan, first, end, context, own_);
    for (std::size_t channel = 0; channel < own_.channels.size(); ++channel) {
      if (!own_.used[channel]) continue;
      if (!mix.used[channel]) mix.channels[channel].fill(0);
      mix.used[channel] = true;
      for (Frame frame = first; frame < end; ++frame) {
        const float sample = own_.channels[channel][frame - first];
        if (std::abs(sample) > kSilent) tail->heard = std::max(tail->heard, frame);
        mix.channels[channel][frame - first] += sample * static_cast<float>(tail->gain.at(frame));
      }
    }
  }
}

void Tails::review(Frame frame, Link& link) noexcept {
  for (Tail** place = &newest_; *place != nullptr;) {
    Tail& tail = **place;
    for (const auto& each : tail.plan->instruments) each->voices->review(frame, *each, link);
    if (hasEnded(tail, frame)) {
      *place = tail.older;
      tail.isOver.store(true, std::memory_order_release);
    } else {
      place = &tail.older;
    }
  }
}

bool Tails::hasEnded(const Tail& tail, Frame frame) const noexcept {
  if (frame >= tail.gain.end()) return true;
  Frame hidden = format_.frames(kQuietSeconds);
  for (const auto& each : tail.plan->instruments) {
    if (each->voices->notes() > 0) return false;
    hidden += each->silence;
  }
  return frame - tail.heard > hidden;
}

}  // namespace polebank
