#include "server/midi/alsa_midi.h"

#include <RtMidi.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

#include "server/audio/device.h"

namespace polebank::server {
namespace {

void onAlsaMessage(double /*sinceLast*/, std::vector<unsigned char>* bytes, void* inbox) {
  static_cast<MidiInbox*>(inbox)->deliver(*bytes, steadySeconds());
}

/// Left to itself RtMidi prints its errors, and throws only some.
void noteRtMidiError(RtMidiError::Type /*type*/, const std::string& text, void* error) {
  *static_cast<std::string*>(error) = text;
}

class AlsaInput final : public MidiInput {
 public:
  AlsaInput(bool isOwn, const std::shared_ptr<MidiInbox>& inbox)
      : MidiInput(inbox),
        client_(isOwn ? "polebank" : fmt::format("polebank-{}-{}", getpid(), inbox->port)),
        input_(RtMidi::LINUX_ALSA, client_) {
    input_.setCallback(onAlsaMessage, inbox.get());
    input_.setErrorCallback(noteRtMidiError, &error_);
    if (isOwn) input_.openVirtualPort("in");
    if (!error_.empty()) throw std::runtime_error(error_);
  }

  [[nodiscard]] std::string name() const override { return client_ + ":in"; }

  [[nodiscard]] std::vector<std::string> senders() const override {
    std::vector<std::string> names(input_.getPortCount());
    for (unsigned i = 0; i < names.size(); ++i) names[i] = input_.getPortName(i);
    return names;
  }

  void connect(const std::string& source) override {
    input_.closePort();
    const std::vector<std::string> names = senders();
    const auto found = std::ranges::find(names, source);
    error_ = found == names.end() ? "it has gone" : "";
    if (error_.empty()) input_.openPort(static_cast<unsigned>(found - names.begin()), "in");
    if (!error_.empty()) throw std::runtime_error(error_);
  }

 private:
  std::string client_;
  std::string error_;
  mutable RtMidiIn input_;
};

}  // namespace

std::unique_ptr<MidiInput> openAlsaInput(bool isOwn, const std::shared_ptr<MidiInbox>& inbox) {
  return std::make_unique<AlsaInput>(isOwn, inbox);
}

}  // namespace polebank::server
