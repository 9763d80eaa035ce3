#include "protocol/midi/tuner.h"

#include <cmath>

namespace polebank::protocol::midi {

void Tuner::setScale(Arguments& arguments) {
  scale_.setScale(arguments);
  programs_.clear();
  reset();
}

void Tuner::reset() {
  isFirstProgramNew_ = false;
  offsets_ = {};
}

bool Tuner::retune(const sysex::KeyTuning& tuning) {
  if (programs_.size() == kMaxPrograms && !programs_.contains(tuning.program)) return false;
  for (const auto& [key, pitch] : tuning.pitches) programs_[tuning.program][key] = pitch;
  isFirstProgramNew_ = isFirstProgramNew_ || tuning.program == 0;
  return true;
}

bool Tuner::retune(const sysex::OctaveTuning& tuning) {
  for (int channel = 0; channel < kChannels; ++channel) {
    if (!tuning.channels[channel]) continue;
    for (const auto& [place, offset] : tuning.offsets) offsets_.at(channel).at(place) = offset;
  }
  return true;
}

bool Tuner::changes(const sysex::KeyTuning& tuning, int channel, int key) const {
  return programOf(channel) == tuning.program && tuning.pitches.contains(key);
}

bool Tuner::changes(const sysex::OctaveTuning& tuning, int channel, int key) {
  return tuning.channels[channel] && tuning.offsets.contains(key % kPitchClasses);
}

/// Most senders fill program 0 and choose none, so that is what a channel plays unless told.
std::optional<int> Tuner::programOf(int channel) const {
  const std::optional<int> chosen =
      channel == Note::kNoChannel ? std::nullopt : channels_.tuningProgramOf(channel);
  return chosen || !isFirstProgramNew_ ? chosen : std::optional(0);
}

std::optional<double> Tuner::pitchOf(int channel, int key) const {
  std::optional<double> pitch = scale_.pitchOf(key);
  const auto program = programs_.find(programOf(channel).value_or(-1));
  if (program != programs_.end() && program->second.contains(key)) pitch = program->second.at(key);
  if (pitch && channel != Note::kNoChannel) *pitch += offsets_.at(channel).at(key % kPitchClasses);
  return pitch;
}

std::optional<double> Tuner::pitchBetweenKeys(double key) const {
  const auto nearest = static_cast<int>(std::lround(key));
  const double rest = key - nearest;
  const std::optional<double> pitch = pitchOf(Note::kNoChannel, nearest);
  if (!pitch) return std::nullopt;
  const std::optional<double> next = pitchOf(Note::kNoChannel, nearest + (rest < 0 ? -1 : 1));
  return next ? std::lerp(*pitch, *next, std::abs(rest)) : *pitch + rest;
}

}  // namespace polebank::protocol::midi
