#include "server/midi/jack_midi.h"

#include <jack/jack.h>
#include <jack/midiport.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/refusal.h"
#include "server/system/steady_clock.h"

namespace polebank::server {

JackMidi::JackMidi(MidiInboxes& inboxes) : inboxes_(inboxes) {
  client_.activate([this](jack_nframes_t frames, bool /*afterXrun*/) { process(frames); });
  if (!isAlive()) return;
  own_ = addPort("in");
  if (own_ != nullptr) {
    spdlog::info("MIDI port {} is open on JACK", client_.nameOf(own_->port));
  } else {
    spdlog::warn("cannot open our MIDI port on JACK");
  }
}

JackMidi::~JackMidi() {
  for (const Port& each : std::span(ports_).first(count_)) each.inbox->close();
}

JackMidi::Port* JackMidi::addPort(const std::string& name) {
  if (count_ == kMostPorts) return nullptr;
  jack_port_t* port = client_.addPort(name, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
  if (port == nullptr) return nullptr;
  Port& added = ports_.at(count_) = {port, inboxes_.add()};
  ++count_;
  return &added;
}

void JackMidi::update(const std::vector<MidiSource>& wanted) {
  const auto isThere = [&](const std::string& name) {
    return std::ranges::count(wanted, name, &MidiSource::name) > 0;
  };
  std::erase_if(failures_, [&](const auto& entry) { return !isThere(entry.first); });
  std::erase_if(taken_, [&](const auto& entry) {
    const auto& [name, port] = entry;
    // One that is there but not connected went and came back between two scans.
    const bool isConnected = !client_.connectionsOf(port->port).empty();
    if (isThere(name) && isConnected) return false;
    spdlog::info("MIDI from {} has gone", quote(name));
    isConnected ? port->inbox->close() : port->inbox->loseTrack();
    if (!isConnected) idle_.push_back(port);
    return true;
  });
  for (const MidiSource& source : wanted) {
    if (!taken_.contains(source.name)) connect(source.name);
  }
  if (own_ != nullptr) watchOwnPort();
}

/// A port appears a moment before it can be connected, so one failure means little.
void JackMidi::connect(const std::string& source) {
  constexpr int kMostTries = 30;
  if (failures_[source] == kMostTries) return;
  if (idle_.empty()) {
    if (Port* port = addPort(fmt::format("source-{}", count_.load()))) idle_.push_back(port);
  }
  if (!idle_.empty() && client_.connect(source, client_.nameOf(idle_.back()->port))) {
    taken_.emplace(source, idle_.back());
    idle_.pop_back();
    failures_.erase(source);
    spdlog::info("taking MIDI from {}", quote(source));
  } else if (++failures_[source] == kMostTries) {
    spdlog::warn("cannot open the MIDI port {}: {}", quote(source),
                 idle_.empty() ? fmt::format("there is no port to spare, of at most {}", kMostPorts)
                               : "JACK will not connect it");
  }
}

/// JACK does not say who sent what, so if one of the port's senders has gone, all notes are let go.
void JackMidi::watchOwnPort() {
  std::vector<std::string> senders = client_.connectionsOf(own_->port);
  const auto hasGone = [&](const std::string& each) {
    return std::ranges::count(senders, each) == 0;
  };
  if (std::ranges::any_of(ownSenders_, hasGone)) own_->inbox->loseTrack();
  ownSenders_ = std::move(senders);
}

void JackMidi::process(jack_nframes_t frames) noexcept {
  const double began = steadySeconds();
  for (const auto& [port, inbox] : std::span(ports_).first(count_)) {
    void* buffer = jack_port_get_buffer(port, frames);
    jack_midi_event_t event;
    for (std::uint32_t i = 0; jack_midi_event_get(&event, buffer, i) == 0; ++i) {
      inbox->deliver({event.buffer, event.size},
                     began + static_cast<double>(event.time) / client_.rate());
    }
  }
}

}  // namespace polebank::server
