#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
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

  [[nodiscard]] bool takesAllNotes(std::string_view instrument) const;

  /// Each is higher than the last, which is how a mono part knows the newest note.
  std::uint64_t newNoteId() { return ++notesPlayed_; }

  /// Tells every part the holds, and has those of `instruments` play `struck`. A Refusal from one
  /// is thrown only after the others have had their turn.
  void play(const Holds& holds, const Note& struck = {},
            const std::vector<std::string>& instruments = {});

  /// When an arpeggiator is next due, or kNever. Those that still have keys go on for ever, and may
  /// be left out.
  [[nodiscard]] Frame nextDue(bool withEndless) const;
  /// Throws as `play` does.
  void arpeggiate(Frame now);

  // These go to every part.
  void express();
  void edit(const NoteEdit& edit);
  void stop(const NoteFilter& isMeant);
  void voiceEnded(VoiceId id);

  void clear() { parts_.clear(); }

 private:
  Part& partFor(const std::string& instrument);
  void giveEachATurn(const std::function<void(const std::string& name, Part&)>& turn);

  Controller& controller_;
  const Channels& channels_;
  std::map<std::string, Part, std::less<>> parts_;
  std::uint64_t notesPlayed_ = 0;
};

}  // namespace polebank::protocol::midi
