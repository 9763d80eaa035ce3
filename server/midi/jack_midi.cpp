#include "server/midi/jack_midi.h"

#include <jack/jack.h>
#include <jack/midiport.h>

#include "server/audio/device.h"

namespace polebank::server {
namespace {

class JackInput final : public MidiInput {
 public:
  JackInput(JackClient& client, jack_port_t* port, const std::shared_ptr<MidiInbox>& inbox)
      : MidiInput(inbox), client_(client), port_(port) {}

  [[nodiscard]] std::string name() const override { return client_.nameOf(port_); }

  [[nodiscard]] std::vector<std::string> senders() const override {
    return client_.connectionsOf(port_);
  }

  void connect(const std::string& source) override {
    if (!client_.connect(source, name())) throw Refusal("JACK will not connect it");
  }

 private:
  JackClient& client_;
  jack_port_t* port_;
};

}  // namespace

JackMidi::JackMidi() : client_("polebank-midi") {
  client_.activate([this](jack_nframes_t frames, bool /*afterXrun*/) { process(frames); });
}

std::unique_ptr<MidiInput> JackMidi::openInput(bool isOwn,
                                               const std::shared_ptr<MidiInbox>& inbox) {
  if (count_ == kMostPorts) throw Refusal("the limit of {} MIDI ports is reached", kMostPorts);
  jack_port_t* port = client_.addPort(isOwn ? "in" : fmt::format("source-{}", count_.load()),
                                      JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
  if (port == nullptr) throw Refusal("JACK will not give us a port");
  ports_.at(count_) = {port, inbox};
  ++count_;
  return std::make_unique<JackInput>(client_, port, inbox);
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
