#include "engine/audio/voices.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <tuple>
#include <utility>

namespace polebank {
namespace {

constexpr int kLeastSpareLanes = 8;

/// While an envelope is still falling a silence may be a gap, as in a slow tremolo.
constexpr double kQuietWhileReleasingSeconds = 1;

/// A voice that breaks again within this time rests twice as long as before, so that a runaway
/// loop becomes a tick now and then instead of a roar.
constexpr double kRelapseSeconds = 2;
constexpr double kLongestRestSeconds = 1;

constexpr auto kFarFuture = static_cast<float>(kNever);

}  // namespace

Voices::Voices(std::uint64_t instrument, int polyphony, const Format& format)
    : instrument_(instrument),
      polyphony_(polyphony),
      lanes_(format.simd.lanes),
      format_(format),
      fadeFrames_(format.frames(kVoiceFadeSeconds)),
      voices_(polyphony == 0 ? 1 : polyphony + std::max(polyphony, kLeastSpareLanes)),
      packs_((slots() + lanes_ - 1) / lanes_),
      volumes_(allPacks(), lanes_) {
  for (int i = 0; i < slots(); ++i) voices_[i].slot = i;
  for (VoicePack& pack : packs_) {
    pack.startsAt.fill(kFarFuture);
    pack.fadesAt.fill(kFarFuture);
  }
  if (polyphony == 0) {
    count_ = 1;
    voices_[0] = {.key = 69, .velocity = 1};
    publishAll(0);
  }
}

void Voices::start(Frame frame, const order::StartNote& note, Link& link) noexcept {
  if (note.takesOver != 0 && takeOver(frame, note, link)) return;
  const int victim = chooseVictim(frame);
  if (victim >= 0) ++link.meters.stolen;
  int index = count_;
  if (victim >= 0 && voices_[victim].start >= frame) {
    index = victim;  // it has not made a sound, so there is nothing to fade
  } else {
    if (victim >= 0) {
      voices_[victim].stolen = frame;
      publish(victim, frame);
    }
    if (isFull()) {
      const auto faintest =
          std::ranges::min_element(voices_, {}, [&](const Voice& v) { return fadeStart(v); });
      index = static_cast<int>(faintest - voices_.begin());
    }
  }
  if (index == count_) {
    ++count_;
  } else {
    reportEnd(voices_[index], link);
  }
  voices_[index] = {.start = frame,
                    .release = frame + std::max<Frame>(note.length, 1),
                    .heard = frame,
                    .loudness = std::numeric_limits<float>::max(),
                    .key = note.key,
                    .velocity = note.velocity,
                    .serial = note.serial,
                    .slot = voices_[index].slot,
                    .isFollowed = note.isFollowed};
  publish(index, frame);
}

/// Every node keeps its state, so envelopes attack again from where they stand.
bool Voices::takeOver(Frame frame, const order::StartNote& note, Link& link) noexcept {
  const int index = find(note.takesOver);
  if (index < 0 || fadeStart(voices_[index]) < frame) return false;
  Voice& voice = voices_[index];
  if (voice.stolen != kNever || voice.paused != kNever) return false;
  reportEnd(voice, link);
  if (frame > voice.start) voice.retrigger = frame;
  voice.release = kNever;
  voice.heard = frame;
  voice.key = note.key;
  voice.serial = note.serial;
  voice.isSustained = false;
  glideVelocity(voice, frame, note.velocity);
  publish(index, frame);
  return true;
}

void Voices::glideVelocity(Voice& voice, Frame frame, float velocity) const noexcept {
  const auto toGo = static_cast<float>(std::max<Frame>(voice.velocityArrives - frame, 0));
  const float now = voice.velocity - voice.velocitySlope * toGo;
  voice.velocity = velocity;
  voice.velocitySlope = (velocity - now) / fadeFrames();
  voice.velocityArrives = frame > voice.start ? frame + fadeFrames_ : 0;
}

/// The quietest released voice, else the quietest that only a pedal holds, else the oldest. Returns
/// -1 while there is room for another.
int Voices::chooseVictim(Frame frame) noexcept {
  if (count_ < polyphony_) return -1;
  // Whether it is held and how loud it is go into one integer, so that most voices are passed over
  // by one comparison. The bits of a positive float rise with its value.
  constexpr auto kHeld = std::numeric_limits<std::uint32_t>::max();
  constexpr std::uint32_t kSustained = 1U << 31U;
  std::tuple lowest(kHeld, kNever, std::uint32_t{0});
  int victim = -1;
  int playing = 0;
  for (int i = 0; i < count_; ++i) {
    const Voice& voice = voices_[i];
    const bool isPlaying = fadeStart(voice) > frame;
    playing += isPlaying ? 1 : 0;
    const std::uint32_t hold = voice.isSustained ? kSustained : kHeld;
    const auto size =
        std::bit_cast<std::uint32_t>(voice.loudness) | (voice.release > frame ? hold : 0);
    if (size > std::get<0>(lowest) || !isPlaying) continue;
    if (const std::tuple rank(size, voice.start, voice.serial); rank < lowest) {
      lowest = rank;
      victim = i;
    }
  }
  return playing < polyphony_ ? -1 : victim;
}

void Voices::release(Frame frame, float key) noexcept {
  for (int i = 0; i < count_; ++i) {
    Voice& voice = voices_[i];
    if (voice.isFollowed || voice.key != key || voice.release <= frame) continue;
    voice.releaseAt(frame);
    publish(i, frame);
  }
}

void Voices::releaseAll(Frame frame) noexcept {
  for (Voice& voice : sounding().first(notes())) voice.releaseAt(frame);
  publishAll(frame);
}

int Voices::find(std::uint32_t serial) noexcept {
  for (int i = count_ - 1; i >= 0; --i) {
    if (voices_[i].serial == serial) return i;
  }
  return -1;
}

bool Voices::startsBefore(std::uint32_t serial, Frame frame) noexcept {
  const int index = find(serial);
  return index >= 0 && voices_[index].start < frame;
}

void Voices::change(Frame frame, const order::ChangeVoice& change) noexcept {
  const int index = find(change.serial);
  if (index < 0) return;
  change.values->change(index, change.serial, static_cast<float>(frame - lastReview(frame)),
                        change.shared != nullptr ? change.shared->at(frame) : 1, change.target,
                        change.frames);
}

void Voices::change(Frame frame, const order::ChangeVelocity& change) noexcept {
  const int index = find(change.serial);
  if (index < 0) return;
  glideVelocity(voices_[index], frame, change.velocity);
  publish(index, frame);
}

void Voices::act(Frame frame, const order::ActOnVoice& act, const InstrumentPlan& plan) noexcept {
  const int index = find(act.serial);
  if (index < 0) return;
  Voice& voice = voices_[index];
  const Frame when = frame + act.delay;
  const Frame fadeFrom = when <= voice.start ? when - fadeFrames_ : when;  // else it is never heard
  switch (act.action) {
    case VoiceAction::kRelease: voice.releaseAt(when); break;
    case VoiceAction::kHold:
      if (endStart(voice) >= frame) voice.release = kNever;
      voice.isSustained = false;
      break;
    case VoiceAction::kScatter: voice.isScattered = true; break;
    case VoiceAction::kSustain: voice.isSustained = true; break;
    case VoiceAction::kStop: voice.stolen = std::min(voice.stolen, fadeFrom); break;
    case VoiceAction::kPause:
      voice.paused = std::min(voice.paused, fadeFrom);
      voice.isParked = voice.isParked || frame <= voice.start;
      break;
    case VoiceAction::kResume: resume(index, frame, plan); break;
  }
  publish(index, frame);
}

/// Its lane goes on running, unheard, so what counts is the copy.
void Voices::park(int index, const InstrumentPlan& plan) noexcept {
  voices_[index].isParked = true;
  for (std::size_t i = 0; i < plan.parking.size(); ++i) {
    plan.nodes[i]->state().copyTo(index, *plan.parking[i], voices_[index].slot);
  }
}

void Voices::resume(int index, Frame frame, const InstrumentPlan& plan) noexcept {
  Voice& voice = voices_[index];
  const Frame paused = std::exchange(voice.paused, kNever);
  const bool wasParked = std::exchange(voice.isParked, false);
  if (paused == kNever) return;
  voice.heard = frame;
  if (paused < voice.start) {
    voice.start = frame;
    return;
  }
  for (std::size_t i = 0; wasParked && i < plan.parking.size(); ++i) {
    plan.parking[i]->copyTo(voice.slot, plan.nodes[i]->state(), index);
  }
  const float left = 1 - std::min(static_cast<float>(frame - paused) / fadeFrames(), 1.0F);
  volumes_.riseFrom(index, voice.serial, static_cast<float>(frame - lastReview(frame)),
                    left * left * (3 - 2 * left), fadeFrames_);
}

void Voices::reportEnd(const Voice& voice, Link& link) const noexcept {
  if (voice.isFollowed) std::ignore = link.endedVoices.push({instrument_, voice.serial});
}

void Voices::silence(Frame frame) noexcept {
  for (Voice& voice : sounding()) voice.stolen = std::min(voice.stolen, frame);
  publishAll(frame);
}

void Voices::count(Frame frame, LoudnessCensus& census) noexcept {
  for (int i = 0; i < notes(); ++i) {
    if (fadeStart(voices_[i]) > frame) census.count(voices_[i].loudness);
  }
}

void Voices::shed(Frame frame, LoudnessCensus& census) noexcept {
  for (int i = 0; i < notes(); ++i) {
    if (fadeStart(voices_[i]) <= frame || !census.take(voices_[i].loudness)) continue;
    voices_[i].stolen = frame;
    publish(i, frame);
  }
}

std::vector<order::StartNote> Voices::heldNotes() {
  std::vector<order::StartNote> held;
  for (const Voice& voice : sounding().first(notes())) {
    const bool isHeld = voice.release >= kNever && voice.stolen == kNever && !voice.isFollowed;
    if (isHeld && voice.loudness > kSilent) held.push_back({this, voice.key, voice.velocity});
  }
  return held;
}

void Voices::adopt(Frame frame, const InstrumentPlan& plan) noexcept {
  if (plan.usesGate == (gatelessSince_ == kNever)) return;
  for (Voice& voice : sounding()) {
    if (endStart(voice) <= frame) voice.stolen = endStart(voice);  // a fade never turns back
  }
  gatelessSince_ = plan.usesGate ? kNever : frame;
  publishAll(frame);
}

/// Where nothing listens to the gate, nothing would ever end the sound, so the release fades it.
Frame Voices::endStart(const Voice& voice) const noexcept {
  return std::min(voice.stolen, std::max(voice.release, gatelessSince_));
}

Frame Voices::fadeStart(const Voice& voice) const noexcept {
  return std::min(endStart(voice), voice.paused);
}

void Voices::review(Frame frame, const InstrumentPlan& plan, Link& link) noexcept {
  const auto packsInUse = static_cast<int>(packs().size());
  volumes_.rewind(packsInUse, lanes_, kReviewFrames);
  for (VoiceValues* values : plan.voiceValues) values->rewind(packsInUse, lanes_, kReviewFrames);

  // From the last voice down, so that one moved into a gap has had its review.
  for (int i = count_ - 1; i >= 0; --i) {
    Voice& voice = voices_[i];
    VoicePack& pack = packOf(i);
    voice.loudness = std::exchange(pack.peak[laneOf(i)], 0);
    if (voice.loudness > kSilent) voice.heard = frame;
    if (std::exchange(pack.broken[laneOf(i)], 0) != 0) recover(voice, frame, link);
    if (!voice.isParked && frame >= voice.paused + fadeFrames_) park(i, plan);

    if (!hasEnded(i, frame, plan)) continue;
    if (polyphony_ == 0) {
      voice.start = frame;
      voice.stolen = kNever;
    } else {
      reportEnd(voice, link);
      remove(i, plan);
      if (i < count_) publish(i, frame);
    }
  }
  for (int i = 0; i < count_; ++i) publishTimes(i, frame);
}

bool Voices::hasEnded(int index, Frame frame, const InstrumentPlan& plan) noexcept {
  const Voice& voice = voices_[index];
  if (frame >= endStart(voice) + fadeFrames_) return true;
  if (frame < voice.release || voice.paused != kNever) return false;
  const Frame quiet = frame - std::max(voice.heard, voice.release) - plan.silence;
  if (quiet < format_.frames(kQuietSeconds)) return false;
  return quiet >= format_.frames(kQuietWhileReleasingSeconds) ||
         std::ranges::none_of(plan.nodes, [=](LiveNode* node) { return node->isReleasing(index); });
}

/// Starting again clears the voice's state in every node.
void Voices::recover(Voice& voice, Frame frame, Link& link) noexcept {
  ++link.meters.faults;
  std::ignore = link.faults.push({instrument_, voice.key});
  if (frame - voice.start > format_.frames(kRelapseSeconds)) voice.faults = 0;
  const Frame rest = (Frame{kReviewFrames} << voice.faults) - kReviewFrames;
  if (rest < format_.frames(kLongestRestSeconds) / 2) ++voice.faults;
  voice.start = frame + rest;
}

void Voices::remove(int index, const InstrumentPlan& plan) noexcept {
  const int last = --count_;
  if (index != last) {
    std::swap(voices_[index], voices_[last]);
    for (LiveNode* node : plan.nodes) node->state().copy(last, index);
    for (VoiceValues* values : plan.voiceValues) values->rows().copy(last, index);
    volumes_.rows().copy(last, index);
  }
  VoicePack& pack = packOf(last);
  pack.count = laneOf(last);
  pack.startsAt[laneOf(last)] = kFarFuture;
  pack.releasesAt[laneOf(last)] = 0;
  pack.fadesAt[laneOf(last)] = kFarFuture;
}

void Voices::publish(int index, Frame frame) noexcept {
  const Voice& voice = voices_[index];
  VoicePack& pack = packOf(index);
  const int lane = laneOf(index);
  pack.count = std::max(pack.count, lane + 1);
  pack.key[lane] = voice.key;
  pack.velocity[lane] = voice.velocity;
  pack.velocitySlope[lane] = voice.velocitySlope;
  pack.scatter[lane] = voice.isScattered ? 1 : 0;
  pack.serial[lane] = voice.serial;
  pack.slot[lane] = voice.slot;
  publishTimes(index, frame);
}

inline void Voices::publishTimes(int index, Frame frame) noexcept {
  const Voice& voice = voices_[index];
  VoicePack& pack = packOf(index);
  const int lane = laneOf(index);
  const Frame origin = lastReview(frame);
  pack.velocityArrivesAt[lane] = static_cast<float>(voice.velocityArrives - origin);
  pack.startsAt[lane] = voice.isParked ? kFarFuture : static_cast<float>(voice.start - origin);
  pack.releasesAt[lane] = static_cast<float>(voice.release - origin);
  pack.retriggersAt[lane] = static_cast<float>(voice.retrigger - origin);
  pack.fadesAt[lane] = static_cast<float>(fadeStart(voice) - origin);
}

void Voices::publishAll(Frame frame) noexcept {
  for (int i = 0; i < count_; ++i) publish(i, frame);
}

}  // namespace polebank
