#include "protocol/midi/part.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/limits.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/faders.h"

namespace polebank::protocol::midi {
namespace {

/// A wheel sends often and must feel direct. The others have only 128 steps, which need longer.
constexpr double kBendSeconds = 0.005;
constexpr double kCoarseSeconds = 0.02;

}  // namespace

void Part::setVoicing(const Voicing& voicing) {
  if (voicing.mode != voicing_.mode) notesOff([](std::uint64_t) { return true; });
  voicing_ = voicing;
}

void Part::noteOn(const Note& note) {
  held_.push_back(note);
  if (voicing_.mode != Voicing::Mode::kPoly) {
    playMono(note);
    return;
  }
  strike(note, pitch_ ? std::optional(pitch_->target()) : std::nullopt);
}

void Part::notesOff(const std::function<bool(std::uint64_t)>& goes) {
  if (held_.empty()) return;
  const bool lastGoes = goes(held_.back().id);
  std::erase_if(held_, [&](const Note& note) { return goes(note.id); });
  if (voicing_.mode != Voicing::Mode::kPoly && lastGoes && !held_.empty()) playMono(held_.back());
  for (Voice& voice : voices_) {
    if (!voice.isHeld || !goes(voice.note.id)) continue;
    voice.isHeld = false;
    controller_.actOnVoice(voice.id, VoiceAction::kRelease);
  }
}

/// Legato slides the voices that are held. Otherwise the note starts afresh, and only mono glides.
void Part::playMono(const Note& note) {
  const std::optional<double> from =
      pitch_ ? std::optional(pitch_->at(controller_.frame())) : std::nullopt;
  const bool isLegato = voicing_.mode == Voicing::Mode::kLegato;
  if (isLegato && std::ranges::any_of(voices_, &Voice::isHeld)) {
    glideTo(note.pitch, from);
    for (Voice& voice : voices_) {
      voice.note = note;
      setInput(voice, note_port::kGlideIn, note.pitch - voice.struckPitch, voicing_.glide);
      express(voice, false);
    }
    return;
  }
  for (const Voice& voice : std::exchange(voices_, {})) {
    controller_.actOnVoice(voice.id, VoiceAction::kStop);
  }
  strike(note, isLegato ? std::nullopt : from);
}

void Part::glideTo(double pitch, std::optional<double> from) {
  pitch_ = Ramp(from.value_or(pitch))
               .then(controller_.frame(), {pitch, controller_.format().frames(voicing_.glide)});
}

void Part::strike(const Note& note, std::optional<double> glideFrom) {
  const Instrument* instrument = controller_.patch().findInstrument(instrument_);
  if (instrument == nullptr) return;  // it has been freed, and may come back
  glideTo(note.pitch, glideFrom);
  const int count = std::min(voicing_.unison, instrument->polyphony);
  for (int i = 0; i < count; ++i) {
    const double place = count == 1 ? 0 : 2.0 * i / (count - 1) - 1;
    const double pitch =
        std::clamp(note.pitch + place * voicing_.detune, limits::kMinKey, limits::kMaxKey);
    const VoiceId id = controller_.startVoice(instrument->path(), pitch, note.velocity);
    Voice& voice = voices_.emplace_back(Voice{id, note, note.pitch, place, 1 / std::sqrt(count)});
    if (glideFrom && voicing_.glide > 0) {
      setInput(voice, note_port::kGlideIn, *glideFrom - note.pitch, 0);
      setInput(voice, note_port::kGlideIn, 0, voicing_.glide);
    }
    express(voice, true);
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
  // In MPE a channel goes to the next note at once, so a released one keeps what it last had.
  const std::optional<int> master = channels_.zones().masterOf(voice.note.channel);
  if (voice.isHeld || !master) voice.own = channels_.expressionOf(voice.note.channel);
  Expression now =
      voice.own.plus({0, voice.note.pressure, 0, voice.share, voice.place * voicing_.spread});
  if (master) now = now.plus(channels_.expressionOf(*master));
  now.pressure = std::min(now.pressure, 1.0);

  const Expression sent = std::exchange(voice.sent, now);
  const double seconds = isNew ? 0 : kCoarseSeconds;
  if (now.bend != sent.bend) {
    setInput(voice, note_port::kBendIn, now.bend, isNew ? 0 : kBendSeconds);
  }
  if (now.pressure != sent.pressure) setInput(voice, note_port::kPressureIn, now.pressure, seconds);
  if (now.timbre != sent.timbre) setInput(voice, note_port::kTimbreIn, now.timbre, seconds);
  if (now.gain != sent.gain) controller_.setVoiceVolume(voice.id, now.gain, seconds);
  if (now.pan != sent.pan) {
    controller_.setVoiceInput(voice.id, panOf(*instrument), std::clamp(now.pan, -1.0, 1.0),
                              seconds);
  }
}

void Part::express() {
  for (Voice& voice : voices_) express(voice, false);
}

void Part::press(ChannelSet channels, std::optional<int> key, double pressure) {
  for (Voice& voice : voices_) {
    const Note& note = voice.note;
    if (!voice.isHeld || !channels[note.channel] || key.value_or(note.key) != note.key) continue;
    voice.note.pressure = pressure;
    express(voice, false);
  }
}

void Part::stop(ChannelSet channels) {
  std::erase_if(held_, [&](const Note& note) { return channels[note.channel]; });
  std::erase_if(voices_, [&](const Voice& voice) {
    if (channels[voice.note.channel]) controller_.actOnVoice(voice.id, VoiceAction::kStop);
    return channels[voice.note.channel];
  });
}

void Part::voiceEnded(VoiceId id) {
  std::erase_if(voices_, [&](const Voice& voice) { return voice.id == id; });
}

}  // namespace polebank::protocol::midi
