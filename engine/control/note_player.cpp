#include "engine/control/note_player.h"

#include <algorithm>

#include "engine/control/checks.h"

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

void NotePlayer::play(const command::Note& command) {
  Instrument& instrument = playable(patch_, command.instrument);
  order::StartNote note = checkNote(instrument, command.key, command.velocity);
  if (command.seconds) note.length = checkDuration("the note's length", *command.seconds, format_);

  const Frame frame = std::max(edits_.frame(), instrument.born);
  if (note.velocity == 0) {
    outbox_.add({frame, order::ReleaseNote{note.voices, note.key}});
    return;
  }
  note.serial = ++instrument.notesPlayed;
  outbox_.add({frame, note});
  if (command.seconds) busyUntil_ = std::max(busyUntil_, frame + note.length);
}

/// It waits for the notes that are on their way, or they would sound after it.
void NotePlayer::panic() {
  edits_.waitForAllOrders();
  for (const auto& instrument : patch_.instruments()) {
    outbox_.add({edits_.frame(), order::Silence{&instrument->live}});
  }
}

VoiceId NotePlayer::startVoice(const std::string& path, double key, double velocity,
                               std::optional<VoiceId> takeOver) {
  Instrument& instrument = playable(patch_, path);
  order::StartNote note = checkNote(instrument, key, velocity);
  note.serial = instrument.notesPlayed + 1;
  note.isFollowed = true;
  if (takeOver && takeOver->instrument == instrument.id) note.takesOver = takeOver->serial;
  const VoiceId id{instrument.id, note.serial};
  const Frame start = std::max(edits_.frame(), instrument.born);
  voices_.add(id, {&instrument, start});
  ++instrument.notesPlayed;
  outbox_.add({start, note});
  return id;
}

void NotePlayer::setVoiceInput(VoiceId id, InputPort input, double value, double seconds) {
  const VoiceTracker::Voice* voice = voices_.find(id);
  if (voice == nullptr || voice->instrument != input.node->instrument) return;
  checkUse(*input.node->type, input.node->settings, input.port, value);
  std::unique_ptr<VoiceValues>& values = input.node->voiceValues.at(input.port);
  if (!values) {
    values =
        std::make_unique<VoiceValues>(input.node->instrument->live.allPacks(), format_.simd.lanes);
    input.node->instrument->markEdited();
    edits_.begin();
  }
  changeVoice(id, *values, &input.node->live.input(input.port), value, seconds);
}

void NotePlayer::setVoiceVolume(VoiceId id, double value, double seconds) {
  if (const VoiceTracker::Voice* voice = voices_.find(id)) {
    changeVoice(id, voice->instrument->live.volumes(), nullptr, value, seconds);
  }
}

void NotePlayer::setVoiceVelocity(VoiceId id, double velocity) {
  const auto checked = static_cast<float>(checkWithin("the velocity", velocity, 0, 1));
  if (const VoiceTracker::Voice* voice = voices_.find(id)) {
    outbox_.add({std::max(edits_.frame(), voice->start),
                 order::ChangeVelocity{&voice->instrument->live, id.serial, checked}});
  }
}

// Nothing for a voice may overtake its start, or a release would be lost.

void NotePlayer::changeVoice(VoiceId id, VoiceValues& values, Parameter* shared, double value,
                             double seconds) {
  const auto [instrument, start] = *voices_.find(id);
  outbox_.add({std::max(edits_.frame(), start),
               order::ChangeVoice{&instrument->live, id.serial, &values, shared,
                                  static_cast<float>(checkValue("the value", value)),
                                  checkDuration("the ramp time", seconds, format_)}});
}

void NotePlayer::actOnVoice(VoiceId id, VoiceAction action, double afterSeconds) {
  const Frame delay = checkDuration("the time", afterSeconds, format_);
  if (const VoiceTracker::Voice* voice = voices_.find(id)) {
    const auto [instrument, start] = *voice;
    if (action == VoiceAction::kPause && !instrument->hasPaused) {
      patch_.allowPausing(*instrument);
      edits_.begin();
    }
    outbox_.add({std::max(edits_.frame(), start),
                 order::ActOnVoice{&instrument->live, id.serial, action, delay}});
  }
}

}  // namespace polebank
