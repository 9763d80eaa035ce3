#include "protocol/midi/arpeggiator.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/beat_grid.h"

namespace polebank::protocol::midi {

void Arpeggiator::hold(const Holds& holds, const Note* struck) {
  from_ = std::max(from_, controller_.frame());
  std::erase_if(keys_, [&](const Note& key) {
    const auto found = holds.find(key.id);
    return found != holds.end() && found->second == Hold::kNothing;
  });
  if (keys_.empty()) place_ = 0;
  if (struck != nullptr) keys_.push_back(*struck);
}

Frame Arpeggiator::nextDue() const {
  return hasKeys() ? std::min(nextStep().frame, nextEnd()) : nextEnd();
}

/// At a gate of 1 a note lasts into the next, so that a legato part slides.
Frame Arpeggiator::nextEnd() const {
  if (sounding_.empty() || (settings_.gate == 1 && hasKeys())) return kNever;
  const Frame length = std::llround(settings_.gate * static_cast<double>(last_.length));
  return std::max(last_.frame + length, from_);
}

Arpeggiator::Step Arpeggiator::stepAt(double number, Frame frame) const {
  const Transport& transport = controller_.transport();
  const BeatGrid grid(settings_.beats, settings_.swing);
  const double beat = grid.beatOf(number);
  const double seconds = (grid.beatOf(number + 1) - beat) * 60 / transport.bpmAt(frame);
  return {number, frame, std::max<Frame>(controller_.format().frames(seconds), 1),
          transport.isRunning ? std::optional(beat) : std::nullopt};
}

/// It is worked out afresh each time, since the tempo may have changed or the beat jumped.
Arpeggiator::Step Arpeggiator::nextStep() const {
  // A finger that is this much of a step late still gets its note, at once.
  constexpr double kGrace = 0.25;
  const Transport& transport = controller_.transport();
  const Frame from = std::max(from_, transport.since);
  if (!transport.isRunning) {
    return stepAt(place_ == 0 ? 0 : last_.number + 1, std::max(from, last_.frame + last_.length));
  }
  const BeatGrid grid(settings_.beats, settings_.swing);
  const auto positionAt = [&](Frame frame) {
    return grid.positionAt(transport.beatAt(frame, controller_.format().rate));
  };
  const double slowest = std::min(transport.fromBpm, transport.bpm);
  const Frame beyond = from + controller_.format().frames(4 * settings_.beats * 60 / slowest);
  const auto find = [&](double number) {
    Frame early = from - 1;
    Frame late = beyond;
    while (late - early > 1) {
      const Frame middle = std::midpoint(early, late);
      (positionAt(middle) < number ? early : late) = middle;
    }
    return stepAt(number, late);
  };
  const Step step = find(std::ceil(positionAt(from) - kGrace));
  const bool isPlayed = step.beat == last_.beat && step.frame <= last_.frame + last_.length / 2;
  return isPlayed ? find(step.number + 1) : step;
}

Arpeggiator::Turn Arpeggiator::takeTurn(Frame now) {
  const std::optional<Step> step = hasKeys() ? std::optional(nextStep()) : std::nullopt;
  Turn turn{std::exchange(sounding_, {}), {}};
  from_ = std::max(from_, now);
  if (!step || step->frame > now) return turn;
  last_ = *step;
  from_ = now + 1;
  turn.struck = takeNotes();
  for (Note& note : turn.struck) {
    note.id = ++lastId_;
    sounding_[note.id] = Hold::kNothing;
  }
  return turn;
}

/// The notes of all octaves, each key once, in the order of one round.
std::vector<Note> Arpeggiator::pattern() const {
  using Order = Arpeggio::Order;
  const Order order = settings_.order;
  std::vector<Note> chord(keys_.rbegin(), keys_.rend());  // so that a key's newest stroke counts
  std::ranges::stable_sort(chord, {}, &Note::pitch);
  chord.erase(std::ranges::unique(chord, {}, &Note::pitch).begin(), chord.end());
  if (order == Order::kPlayed) std::ranges::sort(chord, {}, &Note::id);

  std::vector<Note> notes;
  for (int octave = 0; octave < settings_.octaves; ++octave) {
    for (const Note& note : chord) notes.emplace_back(note).pitch += kPitchClasses * octave;
  }
  if (order == Order::kDown || order == Order::kDownUp) std::ranges::reverse(notes);
  if (order == Order::kUpDown || order == Order::kDownUp) {
    for (auto i = std::ssize(notes) - 2; i > 0; --i) notes.push_back(notes[i]);
  }
  return notes;
}

std::vector<Note> Arpeggiator::takeNotes() {
  const std::vector<Note> notes = pattern();
  const bool isChord = settings_.order == Arpeggio::Order::kChord;
  const std::size_t atOnce = isChord ? notes.size() / settings_.octaves : 1;
  const std::size_t steps = notes.size() / atOnce;
  if (settings_.order == Arpeggio::Order::kRandom && steps > 1) {
    place_ += random_() % (place_ == 0 ? steps : steps - 1);  // never the same twice
  }
  place_ %= steps;
  const auto first = notes.begin() + static_cast<std::ptrdiff_t>(atOnce * place_++);
  return {first, first + static_cast<std::ptrdiff_t>(atOnce)};
}

}  // namespace polebank::protocol::midi
