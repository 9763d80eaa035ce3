// The rules of docs/voicing.md in their plainest form, to hold the real thing against. It shares no
// code with it.
#pragma once

#include <array>
#include <cmath>
#include <list>
#include <vector>

namespace polebank::test {

/// One instrument, played from channels 0 to 2. With MPE, 0 is the master and the others members.
class ReferencePlayer {
 public:
  struct Setup {
    bool isPoly;
    bool isMpe;
    int unison;
    int polyphony;
  };

  /// Over the voices whose gates are open, each at its share of the level.
  struct Sums {
    double velocity = 0;
    double pitch = 0;
  };

  explicit ReferencePlayer(Setup setup) : setup_(setup) {}

  void noteOn(int channel, int key, int velocity) {
    const auto isSame = [&](const Note& each) {
      return each.channel == channel && each.key == key;
    };
    bool isCaught = false;
    std::vector<Note*> left;
    for (Note& each : notes_) {
      if (!isSame(each)) continue;
      isCaught = isCaught || each.isCaught;
      if (!each.isDown && each.velocity <= velocity) each.isOver = true;
      if (!each.isOver) left.push_back(&each);
    }
    if (left.size() == 3) {
      Note* victim = left.front();
      for (Note* each : left) {
        if (!each->isDown && (victim->isDown || each->velocity < victim->velocity)) victim = each;
      }
      victim->isOver = true;
    }
    notes_.push_back({++count_, channel, key, velocity, isCaught});
    for (int i = 0; i < setup_.unison; ++i) {
      if (setup_.isPoly) stealIfFull();
      ++notes_.back().voices;
    }
    settle();
  }

  void noteOff(int channel, int key) {
    for (Note& each : notes_) {
      if (each.channel != channel || each.key != key || !each.isDown) continue;
      lift(each);
      break;
    }
    settle();
  }

  void allNotesOff(int channel) {
    for (Note& each : notes_) {
      if (each.isDown && hears(each, channel)) lift(each);
    }
    settle();
  }

  void sustain(int channel, bool isDown) {
    sustain_.at(channel) = isDown;
    settle();
  }

  void sostenuto(int channel, bool isDown) {
    for (Note& each : notes_) {
      if (isDown && !sostenuto_.at(channel) && each.isDown && hears(each, channel)) {
        each.isCaught = true;
      }
    }
    sostenuto_.at(channel) = isDown;
    settle();
  }

  /// From -1 to 1.
  void bend(int channel, double wheel) { wheels_.at(channel) = wheel; }

  [[nodiscard]] Sums sums() const {
    Sums sums;
    for (const Note& each : notes_) {
      if (each.isOver || (!setup_.isPoly && each.number != lead_)) continue;
      double bend = 2 * wheels_.at(each.channel);
      if (isMember(each)) {
        bend = 48 * (each.isDown ? wheels_.at(each.channel) : each.lastWheel) + 2 * wheels_[0];
      }
      const double level = each.voices / std::sqrt(setup_.unison);
      sums.velocity += level * each.velocity / 127;
      sums.pitch += level * (each.key - 69 + bend);
    }
    return sums;
  }

  [[nodiscard]] int stolenFromPedals() const { return stolenFromPedals_; }
  [[nodiscard]] int stolenFromKeys() const { return stolenFromKeys_; }

 private:
  struct Note {
    int number;
    int channel;
    int key;
    int velocity;
    bool isCaught;
    bool isDown = true;
    bool isOver = false;
    int voices = 0;
    double lastWheel = 0;
  };

  [[nodiscard]] bool isMember(const Note& note) const { return setup_.isMpe && note.channel > 0; }
  [[nodiscard]] bool hears(const Note& note, int channel) const {
    return note.channel == channel || (isMember(note) && channel == 0);
  }
  [[nodiscard]] bool isUnder(const std::array<bool, 3>& pedals, const Note& note) const {
    return pedals.at(note.channel) || (isMember(note) && pedals[0]);
  }

  void lift(Note& note) const {
    note.isDown = false;
    note.lastWheel = wheels_.at(note.channel);
  }

  /// The quietest that only a pedal holds, or else the oldest.
  void stealIfFull() {
    int voices = 0;
    Note* victim = nullptr;
    for (Note& each : notes_) {
      if (each.isOver || each.voices == 0) continue;
      voices += each.voices;
      if (victim == nullptr ||
          (!each.isDown && (victim->isDown || each.velocity < victim->velocity))) {
        victim = &each;
      }
    }
    if (victim == nullptr || voices < setup_.polyphony) return;
    --victim->voices;
    ++(victim->isDown ? stolenFromKeys_ : stolenFromPedals_);
  }

  void settle() {
    int newestDown = 0;
    int newest = 0;
    bool leadGoesOn = false;
    for (Note& each : notes_) {
      each.isCaught = each.isCaught && isUnder(sostenuto_, each);
      if (!each.isDown && !each.isCaught && !isUnder(sustain_, each)) each.isOver = true;
      if (each.isOver) continue;
      newest = each.number;
      if (each.isDown) newestDown = each.number;
      leadGoesOn = leadGoesOn || each.number == lead_;
    }
    notes_.remove_if([](const Note& each) { return each.isOver && !each.isDown; });
    if (newestDown > 0 || !leadGoesOn) lead_ = newestDown > 0 ? newestDown : newest;
  }

  Setup setup_;
  std::list<Note> notes_;  ///< oldest first
  std::array<bool, 3> sustain_{};
  std::array<bool, 3> sostenuto_{};
  std::array<double, 3> wheels_{};
  int count_ = 0;
  int lead_ = 0;
  int stolenFromPedals_ = 0;
  int stolenFromKeys_ = 0;
};

}  // namespace polebank::test
