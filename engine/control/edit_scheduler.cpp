#include "engine/control/edit_scheduler.h"

#include <algorithm>
#include <utility>

namespace polebank {

EditScheduler::EditScheduler(const Format& format, Patch& patch, Outbox& outbox,
                             VoiceTracker& voices)
    : format_(format), patch_(patch), outbox_(outbox), voices_(voices) {
  begin();
}

void EditScheduler::seek(Frame frame) {
  frame = std::max(frame, heldUntil_);
  if (frame == frame_) return;
  finish();
  while (!removals_.empty() && removals_.top() <= frame) {
    frame_ = std::max(removals_.top(), lastEdit_);
    while (!removals_.empty() && removals_.top() <= frame_) removals_.pop();
    begin();
    finish();
  }
  frame_ = frame;
}

void EditScheduler::waitForAllOrders() {
  seek(std::max(frame_, outbox_.latest()));
  heldUntil_ = frame_;
}

void EditScheduler::begin() {
  if (install_ != nullptr) return;
  if (frame_ < lastEdit_) heldUntil_ = frame_ = lastEdit_;
  lastEdit_ = frame_;
  install_ = &outbox_.add({frame_, order::Install{}});
}

void EditScheduler::finish() {
  if (install_ == nullptr) return;
  sweep();
  auto plan = compiler_.compile(patch_, format_);
  std::exchange(install_, nullptr)->action = order::Install{plan.get()};
  garbage_.emplace_back(std::exchange(plan_, std::move(plan)));
  outbox_.retire(std::exchange(garbage_, {}));
}

void EditScheduler::discard() {
  if (install_ != nullptr) sweep();
  garbage_.clear();
  install_ = nullptr;
}

Frame EditScheduler::beginRemoval(Frame fade) {
  // A faded part stays this much longer, in case its fade reached the audio thread late.
  constexpr double kGraceSeconds = 0.1;
  begin();
  if (fade == 0) return frame_;
  const Frame frame = frame_ + fade + format_.frames(kGraceSeconds);
  removals_.push(frame);
  return frame;
}

void EditScheduler::sweep() {
  for (const auto& instrument : patch_.instruments()) {
    if (instrument->leavesAt <= frame_) voices_.endAllOf(*instrument);
  }
  std::ranges::move(patch_.sweep(frame_), std::back_inserter(garbage_));
}

void EditScheduler::startOver() {
  begin();
  garbage_.push_back(takePatch());
}

void EditScheduler::startOverAndLetRing() {
  finish();
  RingingPatch& old = ringing_.emplace_back();
  old.patch = takePatch();
  old.plan = std::move(plan_);
  old.tail.plan = old.plan.get();
  outbox_.add({frame_, order::LetRing{&old.tail}});
  begin();
}

std::shared_ptr<const Patch> EditScheduler::takePatch() {
  voices_.endAll();
  removals_ = {};
  return std::make_shared<Patch>(std::exchange(patch_, patch_.successor(format_)));
}

void EditScheduler::freeTails() {
  ringing_.remove_if([](const RingingPatch& each) { return each.tail.isOver.load(); });
}

}  // namespace polebank
