#include "server/midi/midi_ports.h"

#include <spdlog/spdlog.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <condition_variable>
#include <functional>
#include <map>

#include "engine/refusal.h"
#include "server/audio/device.h"
#include "server/midi/alsa_midi.h"
#include "server/midi/jack_midi.h"
#include "server/midi/midi_sources.h"

namespace polebank::server {
namespace {

constexpr std::chrono::milliseconds kScanInterval{100};
constexpr int kScansPerRetry = 3;

using Names = std::vector<std::string>;
using AddInbox = std::function<std::shared_ptr<MidiInbox>()>;

/// The inputs on one system: the port that others connect to, and one for each wanted source.
class Inputs {
 public:
  using Open = std::function<std::unique_ptr<MidiInput>(bool isOwn)>;

  Inputs(std::string_view system, Open openInput) : openInput_(std::move(openInput)) {
    try {
      own_ = openInput_(true);
      spdlog::info("MIDI port {} is open on {}", own_->name(), system);
    } catch (const std::exception& error) {
      spdlog::warn("cannot open our MIDI port on {}: {}", system, error.what());
    }
  }

  /// Null if it would not open.
  [[nodiscard]] MidiInput* own() const { return own_.get(); }

  /// An input with no senders had a source that went and came back between two scans.
  void update(const std::vector<MidiSource>& sources, const Names& wanted) {
    const auto isThere = [&](const std::string& name) {
      return std::ranges::count(sources, name, &MidiSource::name) > 0;
    };
    std::erase_if(failures_, [&](const auto& entry) { return !isThere(entry.first); });
    std::erase_if(opened_, [&](const auto& entry) {
      const auto& [name, input] = entry;
      if (isThere(name) && !input->senders().empty()) return false;
      spdlog::info("MIDI from {} has gone", quote(name));
      input->loseTrack();
      idle_.push_back(std::move(opened_.at(name)));
      return true;
    });
    for (const MidiSource& source : sources) {
      if (isWanted(source, wanted) && !opened_.contains(source.name)) open(source.name);
    }
    if (own_) noteSenders(own_->senders());
  }

 private:
  /// If one of those that may have been playing our own port has gone, its notes must not hang.
  void noteSenders(const Names& senders) {
    const auto hasGone = [&](const std::string& each) {
      return std::ranges::count(senders, each) == 0;
    };
    if (std::ranges::any_of(senders_, hasGone)) own_->loseTrack();
    senders_ = senders;
  }

  /// A JACK port appears a moment before it can be connected, so one failure means little.
  void open(const std::string& source) {
    constexpr int kMostTries = 30;
    if (failures_[source] == kMostTries) return;
    try {
      if (idle_.empty()) idle_.push_back(openInput_(false));
      idle_.back()->connect(source);
      opened_.emplace(source, std::move(idle_.back()));
      idle_.pop_back();
      failures_.erase(source);
      spdlog::info("taking MIDI from {}", quote(source));
    } catch (const std::exception& error) {
      if (++failures_[source] < kMostTries) return;
      spdlog::warn("cannot open the MIDI port {}: {}", quote(source), error.what());
    }
  }

  Open openInput_;
  std::vector<std::unique_ptr<MidiInput>> idle_;  ///< to be used again
  std::unique_ptr<MidiInput> own_;
  std::map<std::string, std::unique_ptr<MidiInput>> opened_;
  std::map<std::string, int> failures_;
  Names senders_;
};

class Scanner {
 public:
  Scanner(Names wanted, AddInbox addInbox)
      : wanted_(std::move(wanted)), addInbox_(std::move(addInbox)) {}

  void scan() {
    if (jackMidi_ && !jackMidi_->client().isAlive()) {
      spdlog::warn("JACK has gone, and its MIDI with it");
      jack_.reset();
      jackMidi_.reset();
    }
    if (scans_ % kScansPerRetry == 0) connect();
    if (scans_++ == 0 && !alsa_ && !jack_) {
      spdlog::info(
          "there is no MIDI system, neither ALSA's sequencer nor JACK; running on without");
    }
    const bool hasAlsaHardware = alsa_ && scanAlsa(*alsa_);
    if (jack_) scanJack(*jack_, hasAlsaHardware);
  }

 private:
  void connect() {
    if (!alsa_ && hasAlsaSequencer()) {
      alsa_.emplace("ALSA", [this](bool isOwn) { return openAlsaInput(isOwn, addInbox_()); });
    }
    if (jackMidi_) return;
    jackMidi_ = std::make_unique<JackMidi>();
    if (jackMidi_->client().isAlive()) {
      jack_.emplace("JACK",
                    [this](bool isOwn) { return jackMidi_->openInput(isOwn, addInbox_()); });
    } else {
      jackMidi_.reset();
    }
  }

  bool scanAlsa(Inputs& inputs) {
    if (inputs.own() == nullptr) return false;
    const Names names = inputs.own()->senders();
    std::vector<MidiSource> sources(names.size());
    std::ranges::transform(names, sources.begin(), describeAlsaPort);
    inputs.update(sources, wanted_);
    return true;
  }

  /// JACK's hardware ports are ALSA's again, and each key would sound twice.
  void scanJack(Inputs& inputs, bool skipsHardware) {
    std::vector<MidiSource> sources = jackMidiSources(jackMidi_->client());
    if (skipsHardware) {
      std::erase_if(sources, [](const MidiSource& each) { return each.isHardware; });
    }
    inputs.update(sources, wanted_);
  }

  Names wanted_;
  AddInbox addInbox_;
  std::unique_ptr<JackMidi> jackMidi_;
  std::optional<Inputs> alsa_;
  std::optional<Inputs> jack_;
  std::int64_t scans_ = 0;
};

}  // namespace

MidiPorts::MidiPorts(const std::vector<std::string>& wanted)
    : wake_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
  if (std::ranges::any_of(wanted, [](auto& each) { return equalIgnoringCase(each, "none"); }))
    return;
  thread_ = std::jthread([this, wanted](const std::stop_token& stop) { scan(stop, wanted); });
}

void MidiPorts::scan(const std::stop_token& stop, const std::vector<std::string>& wanted) {
  Scanner scanner(wanted, [this] { return addInbox(); });
  std::mutex unshared;
  std::condition_variable_any sleep;
  for (std::unique_lock lock(unshared); !stop.stop_requested();) {
    scanner.scan();
    sleep.wait_for(lock, stop, kScanInterval, [] { return false; });
  }
}

std::shared_ptr<MidiInbox> MidiPorts::addInbox() {
  auto inbox = std::make_shared<MidiInbox>(++portsOpened_, wake_.get());
  const std::scoped_lock lock(mutex_);
  return inboxes_.emplace_back(std::move(inbox));
}

std::vector<MidiPorts::Arrival> MidiPorts::take() {
  eventfd_t rings = 0;
  if (eventfd_read(wake_.get(), &rings) != 0) return {};
  std::vector<Arrival> arrivals;
  const std::scoped_lock lock(mutex_);
  std::erase_if(inboxes_, [&](const std::shared_ptr<MidiInbox>& inbox) {
    // The flags are read first, so that nothing that came before them is left behind.
    const bool isClosed = inbox->isClosed;
    const bool hasLostTrack = inbox->hasLostTrack.exchange(false);
    double latest = steadySeconds();  // JACK's stamps lie up to a period ahead
    for (MidiInbox::Arrival each; inbox->arrivals.pop(each);) {
      latest = std::max(latest, each.time);
      arrivals.push_back({each.time, inbox->port, each.event});
    }
    if (isClosed || hasLostTrack) arrivals.push_back({latest, inbox->port, std::nullopt});
    return isClosed;
  });
  std::ranges::stable_sort(arrivals, {}, &Arrival::time);
  return arrivals;
}

}  // namespace polebank::server
