#include "server/midi/midi_ports.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <optional>

#include "engine/refusal.h"
#include "server/midi/alsa_midi.h"
#include "server/midi/jack_midi.h"

namespace polebank::server {
namespace {

class Scanner {
 public:
  Scanner(std::vector<std::string> wanted, MidiInboxes& inboxes)
      : wanted_(std::move(wanted)), inboxes_(inboxes) {}

  void run(const std::stop_token& stop) {
    using namespace std::chrono_literals;
    scan();
    if (!alsa_ && !jack_) {
      spdlog::info(
          "there is no MIDI system, neither ALSA's sequencer nor JACK; running on without");
    }
    std::mutex unshared;
    std::condition_variable_any sleep;
    std::unique_lock lock(unshared);
    while (
        !sleep.wait_for(lock, stop, jack_ ? 100ms : 300ms, [&] { return stop.stop_requested(); })) {
      scan();
    }
  }

 private:
  void scan() {
    if (!alsa_ && hasAlsaSequencer()) openAlsa();
    if (jack_ && !jack_->isAlive()) {
      spdlog::warn("JACK has gone, and its MIDI with it");
      jack_.reset();
    }
    if (!jack_ && !jack_.emplace(inboxes_).isAlive()) jack_.reset();
    if (!jack_) return;

    std::vector<MidiSource> sources = jack_->sources();
    const std::vector<AlsaSource> taken = alsa_ ? alsa_->taken() : std::vector<AlsaSource>{};
    std::erase_if(sources, [&](const MidiSource& each) {
      return !isWanted(each, wanted_) || isTwin(each, taken, wanted_);
    });
    jack_->update(sources);
  }

  void openAlsa() {
    try {
      alsa_.emplace(wanted_, inboxes_);
    } catch (const Refusal& refusal) {
      log_.warn(fmt::format("cannot open our MIDI port on ALSA: {}", refusal.what()));
    }
  }

  std::vector<std::string> wanted_;
  MidiInboxes& inboxes_;
  ThrottledLog log_;
  std::optional<AlsaMidi> alsa_;
  std::optional<JackMidi> jack_;
};

}  // namespace

MidiPorts::MidiPorts(const std::vector<std::string>& wanted) {
  const auto isNone = [](const std::string& each) { return equalIgnoringCase(each, "none"); };
  if (std::ranges::any_of(wanted, isNone)) return;
  thread_ = std::jthread(
      [this, wanted](const std::stop_token& stop) { Scanner(wanted, inboxes_).run(stop); });
}

}  // namespace polebank::server
