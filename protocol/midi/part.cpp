#include "protocol/midi/part.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/faders.h"

namespace polebank::protocol::midi {
namespace {

/// A wheel sends often and must feel direct. The others have only 128 steps, which need longer.
constexpr double kBendSeconds = 0.005;
constexpr double kCoarseSeconds = 0.02;

}  // namespace

void Part::setVoicing(const Voicing& voicing) {
  const bool isSwitched = voicing.arpeggio.isOn() != voicing_.arpeggio.isOn();
  if (isSwitched) arpeggiator_.keys().clear();
  if (isSwitched || voicing.mode != voicing_.mode) {
    held_.clear();
    for (Voice& voice : voices_) setHold(voice, Hold::kNothing);
  }
  voicing_ = voicing;
  arpeggiator_.hold({}, nullptr);
}

void Part::play(const Holds& holds, const Note* struck) {
  voicing_.arpeggio.isOn() ? arpeggiator_.hold(holds, struck) : sound(holds, struck);
}

void Part::arpeggiate(Frame now) {
  if (arpeggiator_.nextDue() > now) return;
  const Arpeggiator::Turn turn = arpeggiator_.takeTurn(now);
  if (turn.struck.empty()) sound(turn.ended, nullptr);
  for (const Note& note : turn.struck) sound(turn.ended, &note);
}

void Part::sound(const Holds& holds, const Note* struck) {
  const auto holdOf = [&](const Note& note) {
    const auto found = holds.find(note.id);
    return found == holds.end() ? note.hold : found->second;
  };
  for (Note& note : held_) note.hold = holdOf(note);
  std::erase_if(held_, [](const Note& note) { return note.hold == Hold::kNothing; });
  if (struck != nullptr) channels_.follow(held_.emplace_back(*struck));

  const bool isPoly = voicing_.mode == Voicing::Mode::kPoly;
  if (const Note* next = isPoly ? nullptr : chooseMono(); next != nullptr && next->id != lead_) {
    playMono(*next, struck != nullptr);
    return;
  }
  // Before a new voice starts, so that it steals one that has just been let go.
  for (Voice& voice : voices_) setHold(voice, holdOf(voice.note));
  if (isPoly && struck != nullptr) {
    strike(held_.back(), pitch_ ? std::optional(pitch_->target()) : std::nullopt);
  }
}

/// The newest key that is down. With none, a pedal holds the note that was sounding, or failing
/// that the newest that it has.
const Note* Part::chooseMono() const {
  if (held_.empty()) return nullptr;
  return &*std::ranges::max_element(held_, {}, [&](const Note& note) {
    return std::tuple(note.hold, note.hold == Hold::kPedal && note.id == lead_, note.id);
  });
}

/// Legato slides the voices that are held. Otherwise the note starts afresh, and only mono glides.
void Part::playMono(const Note& note, bool isStruck) {
  lead_ = note.id;
  const std::optional<double> from =
      pitch_ ? std::optional(pitch_->at(controller_.frame())) : std::nullopt;
  const bool isLegato = voicing_.mode == Voicing::Mode::kLegato;
  // A slide from a key to itself would leave the stroke unheard.
  const auto slides = [&](const Voice& voice) {
    return canSlide(voice) && (!isStruck || voice.note.pitch != note.pitch);
  };
  if (isLegato && std::ranges::any_of(voices_, slides)) {
    slide(note, from);
    return;
  }
  if (voicing_.retrigger == Voicing::Retrigger::kZero) stopVoices([](const Note&) { return true; });
  const std::vector<Voice> last = std::exchange(voices_, {});
  // Stopping does nothing to a voice that has been taken over.
  const auto stopLast = [&] {
    for (const Voice& voice : last) controller_.actOnVoice(voice.id, VoiceAction::kStop);
  };
  try {
    strike(note, isLegato ? std::nullopt : from, last);
  } catch (const Refusal&) {
    stopLast();
    throw;
  }
  stopLast();
}

bool Part::canSlide(const Voice& voice) const {
  const Instrument* instrument = controller_.instrumentOf(voice.id);
  return voice.note.hold != Hold::kNothing && instrument != nullptr && !instrument->isLeaving();
}

void Part::slide(const Note& note, std::optional<double> from) {
  glideTo(note.pitch, from);
  for (Voice& voice : voices_) {
    setHold(voice, note.hold);
    voice.note = note;
    voice.aimedPitch = note.pitch;
    setInput(voice, note_port::kGlideIn, note.pitch - voice.struckPitch, voicing_.glide);
    if (voicing_.velocity == Voicing::Velocity::kFollow) {
      controller_.setVoiceVelocity(voice.id, note.velocity);
    }
    express(voice, false);
  }
}

/// The engine steals the voices that only a pedal holds before those whose keys are down.
void Part::setHold(Voice& voice, Hold hold) {
  if (voice.note.hold == hold || voice.note.hold == Hold::kNothing) return;
  voice.note.hold = hold;
  switch (hold) {
    case Hold::kNothing: controller_.actOnVoice(voice.id, VoiceAction::kRelease); break;
    case Hold::kPedal: controller_.actOnVoice(voice.id, VoiceAction::kSustain); break;
    case Hold::kKey: controller_.actOnVoice(voice.id, VoiceAction::kHold); break;
  }
}

void Part::glideTo(double pitch, std::optional<double> from) {
  pitch_ = Ramp(from.value_or(pitch))
               .then(controller_.frame(), {pitch, controller_.format().frames(voicing_.glide)});
}

void Part::strike(const Note& note, std::optional<double> glideFrom,
                  const std::vector<Voice>& takeOver) {
  const Instrument* instrument = controller_.patch().findInstrument(instrument_);
  if (instrument == nullptr) return;  // it has been freed, and may come back
  if (note.drum != nullptr && note.drum->chokeGroup != 0) {
    stopVoices([&](const Note& other) {
      return other.drum != nullptr && other.drum->chokeGroup == note.drum->chokeGroup;
    });
  }
  glideTo(note.pitch, glideFrom);
  const int count = std::min(voicing_.unison, instrument->polyphony);
  for (int i = 0; i < count; ++i) {
    const double place = count == 1 ? 0 : 2.0 * i / (count - 1) - 1;
    const double pitch =
        std::clamp(note.pitch + place * voicing_.detune, limits::kMinKey, limits::kMaxKey);
    const auto last = std::ranges::find(takeOver, place, &Voice::place);
    const bool isKept = last != takeOver.end();
    const VoiceId id = controller_.startVoice(instrument->path(), pitch, note.velocity,
                                              isKept ? std::optional(last->id) : std::nullopt);
    Voice& voice =
        voices_.emplace_back(Voice{id, note, note.pitch, note.pitch, place, 1 / std::sqrt(count)});
    if (count > 1) controller_.actOnVoice(id, VoiceAction::kScatter);
    if (note.hold == Hold::kPedal) controller_.actOnVoice(id, VoiceAction::kSustain);
    if (glideFrom && voicing_.glide > 0) {
      setInput(voice, note_port::kGlideIn, *glideFrom - note.pitch, 0);
      setInput(voice, note_port::kGlideIn, 0, voicing_.glide);
    }
    if (note.drum != nullptr) hit(voice, *note.drum);
    express(voice, true);
  }
}

/// A drum rings for its own time, so from here on nothing holds it.
void Part::hit(Voice& voice, const Drum& drum) {
  voice.note.hold = Hold::kNothing;
  voice.share *= drum.gain;
  controller_.actOnVoice(voice.id, VoiceAction::kRelease, drum.gateSeconds);
  const auto& nodes = controller_.instrumentOf(voice.id)->nodes;
  for (const auto& [name, ratio] : {std::pair("tune", drum.tune), std::pair("decay", drum.decay)}) {
    const auto found = nodes.find(name);
    if (ratio == 1 || found == nodes.end() || found->second->type != &controlUnit()) continue;
    const InputPort control{found->second, 0};
    controller_.setVoiceInput(voice.id, control, ratio * control.value().at(controller_.frame()));
  }
}

void Part::setInput(const Voice& voice, std::size_t port, double value, double seconds) {
  if (const Instrument* instrument = controller_.instrumentOf(voice.id)) {
    controller_.setVoiceInput(voice.id, {instrument->nodes.at("note"), port}, value, seconds);
  }
}

/// Only what has moved is sent, so a voice follows the patch's own values for the rest.
void Part::express(Voice& voice, bool isNew) {
  const Instrument* instrument = controller_.instrumentOf(voice.id);
  if (instrument == nullptr || instrument->isLeaving()) return;
  channels_.follow(voice.note);
  const Note& note = voice.note;
  const double retuning = note.pitch - voice.aimedPitch;
  const double pan = voice.place * voicing_.spread + (note.drum != nullptr ? note.drum->pan : 0);
  Expression now = note.expression.plus({retuning, note.pressure, 0, voice.share, pan})
                       .plus(channels_.expressionAbove(note.channel));
  now.pressure = std::min(now.pressure, 1.0);
  now.wheel = std::min(now.wheel, 1.0);

  const Expression sent = std::exchange(voice.sent, now);
  const double seconds = isNew ? 0 : kCoarseSeconds;
  if (now.bend != sent.bend) {
    setInput(voice, note_port::kBendIn, now.bend, isNew ? 0 : kBendSeconds);
  }
  if (now.pressure != sent.pressure) setInput(voice, note_port::kPressureIn, now.pressure, seconds);
  if (now.timbre != sent.timbre) setInput(voice, note_port::kTimbreIn, now.timbre, seconds);
  if (now.wheel != sent.wheel) setInput(voice, note_port::kWheelIn, now.wheel, seconds);
  if (now.gain != sent.gain) controller_.setVoiceVolume(voice.id, now.gain, seconds);
  if (now.pan != sent.pan) {
    controller_.setVoiceInput(voice.id, panOf(*instrument), std::clamp(now.pan, -1.0, 1.0),
                              seconds);
  }
}

void Part::express() {
  for (Note& note : held_) channels_.follow(note);
  for (Voice& voice : voices_) express(voice, false);
}

void Part::edit(const NoteEdit& edit) {
  for (Note& note : arpeggiator_.keys()) edit(note);
  for (Note& note : held_) edit(note);
  for (Voice& voice : voices_) edit(voice.note);
  express();
}

void Part::stop(const NoteFilter& isMeant) {
  std::erase_if(arpeggiator_.keys(), isMeant);
  std::erase_if(held_, isMeant);
  stopVoices(isMeant);
  sound({}, nullptr);  // a mono part may have a key down on another channel
}

void Part::stopVoices(const NoteFilter& isMeant) {
  std::erase_if(voices_, [&](const Voice& voice) {
    if (isMeant(voice.note)) controller_.actOnVoice(voice.id, VoiceAction::kStop);
    return isMeant(voice.note);
  });
}

void Part::voiceEnded(VoiceId id) {
  std::erase_if(voices_, [&](const Voice& voice) { return voice.id == id; });
}

}  // namespace polebank::protocol::midi
