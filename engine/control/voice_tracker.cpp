#include "engine/control/voice_tracker.h"

#include <utility>

#include "engine/refusal.h"

namespace polebank {

void VoiceTracker::add(VoiceId id, Voice voice) {
  if (voices_.size() >= Link::kMostFollowedVoices) {
    throw Refusal("the limit of {} voices that are followed one by one is reached",
                  Link::kMostFollowedVoices);
  }
  voices_[id] = voice;
}

const VoiceTracker::Voice* VoiceTracker::find(VoiceId id) const {
  const auto found = voices_.find(id);
  return found == voices_.end() ? nullptr : &found->second;
}

void VoiceTracker::endAllOf(const Instrument& instrument) {
  const auto first = voices_.lower_bound({instrument.id, 0});
  const auto last = voices_.lower_bound({instrument.id + 1, 0});
  for (auto each = first; each != last; ++each) ended_.push_back(each->first);
  voices_.erase(first, last);
}

void VoiceTracker::endAll() {
  for (const auto& [id, voice] : std::exchange(voices_, {})) ended_.push_back(id);
}

std::vector<VoiceId> VoiceTracker::takeEnded() {
  for (VoiceId id; link_.endedVoices.pop(id);) {
    if (voices_.erase(id) > 0) ended_.push_back(id);
  }
  return std::exchange(ended_, {});
}

}  // namespace polebank
