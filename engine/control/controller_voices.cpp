// The part of the controller that plays notes and follows single voices.
#include <algorithm>
#include <utility>

#include "engine/control/checks.h"
#include "engine/control/controller.h"

namespace polebank {
namespace {

Instrument& playable(const Patch& patch, const std::string& text) {
  const Path path(text);
  Instrument& instrument = patch.instrument(path);
  if (!path.node.empty()) {
    throw Refusal("notes go to an instrument; did you mean '{}'?", instrument.path());
  }
  if (instrument.isMain()) throw Refusal("/main is always on and takes no notes");
  return instrument;
}

order::StartNote checkNote(Instrument& instrument, double key, double velocity) {
  return {.voices = &instrument.live,
          .key = static_cast<float>(checkWithin("the key", key, limits::kMinKey, limits::kMaxKey)),
          .velocity = static_cast<float>(checkWithin("the velocity", velocity, 0, 1))};
}

}  // namespace

void Controller::carryOut(const command::Note& command) {
  Instrument& instrument = playable(patch_, command.instrument);
  order::StartNote note = checkNote(instrument, command.key, command.velocity);
  if (command.seconds) note.length = checkDuration("the note's length", *command.seconds, format_);

  const Frame frame = std::max(frame_, instrument.born);
  if (note.velocity == 0) {
    outbox_.add({frame, order::ReleaseNote{note.voices, note.key}});
    return;
  }
  note.serial = ++instrument.notesPlayed;
  outbox_.add({frame, note});
  if (command.seconds) busyUntil_ = std::max(busyUntil_, frame + note.length);
}

/// It waits for the notes that are on their way, or they would sound after it.
void Controller::carryOut(const command::Panic& /*command*/) {
  seek(std::max(frame_, outbox_.latest()));
  heldUntil_ = frame_;
  for (const auto& instrument : patch_.instruments()) {
    outbox_.add({frame_, order::Silence{&instrument->live}});
  }
}

VoiceId Controller::startVoice(const std::string& path, double key, double velocity) {
  Instrument& instrument = playable(patch_, path);
  order::StartNote note = checkNote(instrument, key, velocity);
  if (followed_.size() >= Link::kMostFollowedVoices) {
    throw Refusal("the limit of {} voices that are followed one by one is reached",
                  Link::kMostFollowedVoices);
  }
  note.serial = ++instrument.notesPlayed;
  note.isFollowed = true;
  const VoiceId id{instrument.id, note.serial};
  followed_[id] = {&instrument, outbox_.add({std::max(frame_, instrument.born), note}).frame};
  return id;
}

const Instrument* Controller::instrumentOf(VoiceId id) const {
  const auto found = followed_.find(id);
  return found == followed_.end() ? nullptr : found->second.instrument;
}

void Controller::setVoiceInput(VoiceId id, InputPort input, double value, double seconds) {
  if (instrumentOf(id) != input.node->instrument) return;
  checkUse(*input.node->type, input.node->settings, input.port, value);
  std::unique_ptr<VoiceValues>& values = input.node->voiceValues.at(input.port);
  if (!values) {
    values =
        std::make_unique<VoiceValues>(input.node->instrument->live.allPacks(), format_.simd.lanes);
    beginEdit();
  }
  changeVoice(id, *values, &input.node->live.input(input.port), value, seconds);
}

void Controller::setVoiceVolume(VoiceId id, double value, double seconds) {
  if (const auto found = followed_.find(id); found != followed_.end()) {
    changeVoice(id, found->second.instrument->live.volumes(), nullptr, value, seconds);
  }
}

// Nothing for a voice may overtake its start, or a release would be lost.

void Controller::changeVoice(VoiceId id, VoiceValues& values, Parameter* shared, double value,
                             double seconds) {
  const auto [instrument, start] = followed_.at(id);
  outbox_.add({std::max(frame_, start),
               order::ChangeVoice{&instrument->live, id.serial, &values, shared,
                                  static_cast<float>(checkValue("the value", value)),
                                  checkDuration("the ramp time", seconds, format_)}});
}

void Controller::actOnVoice(VoiceId id, VoiceAction action, double afterSeconds) {
  const Frame delay = checkDuration("the time", afterSeconds, format_);
  if (const auto found = followed_.find(id); found != followed_.end()) {
    const auto [instrument, start] = found->second;
    if (action == VoiceAction::kPause && !instrument->hasPaused) {
      patch_.allowPausing(*instrument);
      beginEdit();
    }
    outbox_.add(
        {std::max(frame_, start), order::ActOnVoice{&instrument->live, id.serial, action, delay}});
  }
}

std::vector<VoiceId> Controller::takeEndedVoices() {
  for (VoiceId id; link_.endedVoices.pop(id);) {
    if (followed_.erase(id) > 0) endedVoices_.push_back(id);
  }
  return std::exchange(endedVoices_, {});
}

/// The audio thread will not report the end of a voice that it no longer plays.
void Controller::endVoicesOf(const Instrument& instrument) {
  const auto first = followed_.lower_bound({instrument.id, 0});
  const auto last = followed_.lower_bound({instrument.id + 1, 0});
  for (auto each = first; each != last; ++each) endedVoices_.push_back(each->first);
  followed_.erase(first, last);
}

}  // namespace polebank
