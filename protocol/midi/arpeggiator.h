#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/midi/note.h"
#include "protocol/midi/voicing.h"

namespace polebank::protocol::midi {

/// Stands between the keys and a part, and plays the notes that are held one after another. Its
/// steps lie on the beat's grid, so they never drift. While the beat is stopped they count from the
/// first key.
class Arpeggiator {
 public:
  /// What the part is to do.
  struct Turn {
    Holds ended;
    std::vector<Note> struck;
  };

  /// Both must outlive it.
  Arpeggiator(const Controller& controller, const Arpeggio& settings)
      : controller_(controller), settings_(settings) {}

  /// Takes what `Part::play` does. Call it too, with nothing, when the settings change.
  void hold(const Holds& holds, const Note* struck);

  /// Oldest first.
  [[nodiscard]] std::vector<Note>& keys() { return keys_; }
  [[nodiscard]] bool hasKeys() const { return !keys_.empty(); }

  /// When a note is next to begin or end, or kNever.
  [[nodiscard]] Frame nextDue() const;
  /// Call it at that frame, once the keys are as they will be.
  Turn takeTurn(Frame now);

 private:
  struct Step {
    double number = -1;
    Frame frame = -kNever;
    Frame length = 0;
    std::optional<double> beat = std::nullopt;  ///< if the beat was running
  };

  [[nodiscard]] Step nextStep() const;
  [[nodiscard]] Step stepAt(double number, Frame frame) const;
  [[nodiscard]] Frame nextEnd() const;
  [[nodiscard]] std::vector<Note> pattern() const;
  std::vector<Note> takeNotes();

  const Controller& controller_;
  const Arpeggio& settings_;
  std::vector<Note> keys_;
  Holds sounding_;  ///< as they will be once they have ended
  Frame from_ = 0;  ///< nothing can be due before this
  Step last_;
  std::size_t place_ = 0;                          ///< in the pattern, of the next note
  std::uint64_t lastId_ = std::uint64_t{1} << 63;  ///< far from those of the keys
  std::minstd_rand random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a render must repeat
};

}  // namespace polebank::protocol::midi
