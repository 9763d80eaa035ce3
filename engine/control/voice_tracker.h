#pragma once

#include <map>
#include <vector>

#include "engine/control/model.h"

namespace polebank {

/// Follows single voices from their start until the audio thread reports their end.
class VoiceTracker {
 public:
  struct Voice {
    Instrument* instrument;
    Frame start;
  };

  explicit VoiceTracker(Link& link) : link_(link) {}

  /// Throws a Refusal past the limit.
  void add(VoiceId id, Voice voice);

  /// Null once it has ended.
  [[nodiscard]] const Voice* find(VoiceId id) const;

  /// For an instrument that leaves the patch, since the audio thread will not report its voices.
  void endAllOf(const Instrument& instrument);
  void endAll();

  /// Each voice is listed once, however it ended.
  std::vector<VoiceId> takeEnded();

 private:
  Link& link_;
  std::map<VoiceId, Voice> voices_;
  std::vector<VoiceId> ended_;
};

}  // namespace polebank
