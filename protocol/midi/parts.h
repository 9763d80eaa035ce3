#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "protocol/midi/part.h"

namespace polebank::protocol::midi {

/// A part for each instrument that has been played or given a voicing. They are known by name, so
/// an instrument that is replaced keeps its voicing.
class Parts {
 public:
  /// Both must outlive it.
  Parts(Controller& controller, const Channels& channels)
      : controller_(controller), channels_(channels) {}

  /// Takes the arguments of /midi/voicing. Throws a Refusal.
  void setVoicing(Arguments& arguments);
  [[nodiscard]] std::vector<Message> dump() const;

  void noteOn(const Note& note, const std::vector<std::string>& instruments);

  // These go to every part.
  void notesOff(const std::set<std::uint64_t>& ids);
  void express();
  void press(ChannelSet channels, std::optional<int> key, double pressure);
  void stop(ChannelSet channels);
  void voiceEnded(VoiceId id);

  void clear() { parts_.clear(); }

 private:
  Part& partFor(const std::string& instrument);

  Controller& controller_;
  const Channels& channels_;
  std::map<std::string, Part> parts_;
};

}  // namespace polebank::protocol::midi
