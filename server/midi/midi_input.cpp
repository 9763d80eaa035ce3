#include "server/midi/midi_input.h"

#include <RtMidi.h>
#include <fmt/core.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

#include "server/audio/device.h"

namespace polebank {
namespace {

/// On JACK this runs on a real-time thread, so it only takes the time and queues.
void onMessage(double /*sinceLast*/, std::vector<unsigned char>* bytes, void* context) {
  auto& inbox = *static_cast<MidiInbox*>(context);
  const std::optional<midi::Event> event = midi::Event::parse(*bytes);
  if (!event) return;
  if (!inbox.arrivals.push({steadySeconds(), *event})) inbox.hasLostTrack = true;
  inbox.ring();
}

/// Left to itself RtMidi prints its errors, and throws only some.
void noteError(RtMidiError::Type /*type*/, const std::string& text, void* error) {
  *static_cast<std::string*>(error) = text;
}

}  // namespace

void MidiInbox::ring() const noexcept {
  eventfd_write(wake, 1);
}

MidiInput::MidiInput(MidiSystem system, bool isOwn, std::shared_ptr<MidiInbox> inbox)
    : system_(system), inbox_(std::move(inbox)) {
  // Each input is a client of its own, and on JACK "polebank" is the audio's.
  std::string client = system == MidiSystem::kJack ? "polebank-midi" : "polebank";
  if (!isOwn) client += fmt::format("-{}-{}", getpid(), inbox_->port);
  name_ = client + ":in";
  input_ = std::make_unique<RtMidiIn>(
      system == MidiSystem::kJack ? RtMidi::UNIX_JACK : RtMidi::LINUX_ALSA, client);
  input_->setCallback(onMessage, inbox_.get());
  input_->setErrorCallback(noteError, &error_);
  if (isOwn) input_->openVirtualPort("in");
  if (!error_.empty()) throw std::runtime_error(error_);
}

void MidiInput::connect(const std::string& source) {
  if (system_ == MidiSystem::kAlsa) input_->closePort();  // JACK forgets a connection by itself
  const std::vector<std::string> names = sources();
  const auto found = std::ranges::find(names, source);
  error_ = found == names.end() ? "it has gone" : "";
  if (error_.empty()) input_->openPort(static_cast<unsigned>(found - names.begin()), "in");
  if (!error_.empty()) throw std::runtime_error(error_);
}

void MidiInput::abandon() {
  static auto& abandoned = *new std::vector<std::pair<RtMidiIn*, std::shared_ptr<MidiInbox>>>;
  abandoned.emplace_back(input_.release(), inbox_);
}

MidiInput::~MidiInput() {
  input_.reset();
  inbox_->isClosed = true;
  inbox_->ring();
}

std::vector<std::string> MidiInput::sources() const {
  std::vector<std::string> names(input_->getPortCount());
  for (unsigned i = 0; i < names.size(); ++i) names[i] = input_->getPortName(i);
  return names;
}

void MidiInput::loseTrack() {
  inbox_->hasLostTrack = true;
  inbox_->ring();
}

}  // namespace polebank
