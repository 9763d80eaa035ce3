#include "protocol/midi/voicing.h"

#include <string>
#include <string_view>

#include "engine/beat_grid.h"
#include "engine/control/checks.h"

namespace polebank::protocol::midi {
namespace {

using Choices = std::vector<std::string_view>;

// Each in the order of its enum.
Choices choicesFor(Voicing::Mode /*setting*/) {
  return {"poly", "mono", "legato"};
}
Choices choicesFor(Voicing::Retrigger /*setting*/) {
  return {"zero", "level"};
}
Choices choicesFor(Voicing::Velocity /*setting*/) {
  return {"first", "follow"};
}
Choices choicesFor(Voicing::Notes /*setting*/) {
  return {"midi", "all"};
}
Choices choicesFor(Arpeggio::Order /*setting*/) {
  return {"off", "up", "down", "updown", "downup", "played", "random", "chord"};
}

template <class Setting>
void readChoice(Arguments& arguments, std::string_view name, Setting& setting) {
  setting = static_cast<Setting>(arguments.choice(name, choicesFor(setting)));
}

template <class Setting>
std::string spellChoice(Setting setting) {
  return std::string(choicesFor(setting).at(static_cast<std::size_t>(setting)));
}

/// Does nothing if `name` is none of the arpeggiator's.
void readArpeggio(Arguments& arguments, std::string_view name, Arpeggio& arp) {
  const auto within = [&](double low, double high) {
    return checkWithin(name, arguments.number(name), low, high);
  };
  if (name == "arp") readChoice(arguments, name, arp.order);
  if (name == "octaves") arp.octaves = arguments.integer(name, 1, Arpeggio::kMaxOctaves);
  if (name == "beats") arp.beats = within(BeatGrid::kShortestBeats, BeatGrid::kLongestBeats);
  if (name == "gate") arp.gate = within(0, 1);
  if (name == "swing") arp.swing = within(0, BeatGrid::kMostSwing);
}

}  // namespace

Voicing Voicing::with(Arguments& arguments) const {
  const Choices names{"mode",  "glide", "unison",  "detune", "spread", "retrigger", "velocity",
                      "notes", "arp",   "octaves", "beats",  "gate",   "swing"};
  Voicing next = *this;
  while (!arguments.done()) {
    const std::string_view name = names.at(arguments.choice("setting", names));
    const auto within = [&](double low, double high) {
      return checkWithin(name, arguments.number(name), low, high);
    };
    if (name == "mode") readChoice(arguments, name, next.mode);
    if (name == "glide") next.glide = within(0, 60);
    if (name == "unison") next.unison = arguments.integer(name, 1, kMaxUnison);
    if (name == "detune") next.detune = within(0, 24);
    if (name == "spread") next.spread = within(0, 1);
    if (name == "retrigger") readChoice(arguments, name, next.retrigger);
    if (name == "velocity") readChoice(arguments, name, next.velocity);
    if (name == "notes") readChoice(arguments, name, next.notes);
    readArpeggio(arguments, name, next.arpeggio);
  }
  return next;
}

std::vector<Argument> Voicing::toArguments() const {
  std::vector<Argument> words{
      "mode", spellChoice(mode), "glide", glide, "unison", std::int64_t{unison}, "detune",
      detune, "spread",          spread};
  // Left out where they change nothing, so that a server that lacks them can read the patch.
  const auto addIfSet = [&](const char* name, auto setting) {
    if (setting != decltype(setting){}) words.insert(words.end(), {name, spellChoice(setting)});
  };
  addIfSet("retrigger", retrigger);
  addIfSet("velocity", velocity);
  addIfSet("notes", notes);
  if (arpeggio != Arpeggio{}) {
    words.insert(words.end(),
                 {"arp", spellChoice(arpeggio.order), "octaves", std::int64_t{arpeggio.octaves},
                  "beats", arpeggio.beats, "gate", arpeggio.gate, "swing", arpeggio.swing});
  }
  return words;
}

}  // namespace polebank::protocol::midi
