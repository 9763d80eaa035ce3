#include "server/midi/midi_ports.h"

#include <spdlog/spdlog.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <condition_variable>
#include <functional>
#include <map>

#include "engine/refusal.h"
#include "server/audio/device.h"
#include "server/midi/midi_sources.h"

namespace polebank {
namespace {

constexpr std::chrono::milliseconds kScanInterval{100};
constexpr int kScansPerRetry = 10;
/// Opening a client makes libjack destroy the dead server's others, and RtAudio's may still be in
/// use. By this time a server that played through JACK has given up.
constexpr int kScansAfterJackDied = 60;

using Names = std::vector<std::string>;
using AddInbox = std::function<std::shared_ptr<MidiInbox>()>;

/// The inputs on one system: the port that others connect to, and one for each wanted source.
class Inputs {
 public:
  Inputs(MidiSystem system, AddInbox addInbox)
      : system_(system), addInbox_(std::move(addInbox)), own_(open(std::nullopt)) {
    if (own_) {
      spdlog::info("MIDI port {} is open on {}", own_->name(),
                   system == MidiSystem::kJack ? "JACK" : "ALSA");
    }
  }

  /// Null if it would not open.
  [[nodiscard]] MidiInput* own() const { return own_.get(); }

  /// `isConnected` finds a source that went and came back between two scans.
  void update(const std::vector<MidiSource>& sources, const Names& wanted,
              const std::function<bool(const MidiInput&)>& isConnected) {
    std::erase_if(opened_, [&](const auto& entry) {
      const auto& [name, input] = entry;
      if (std::ranges::count(sources, name, &MidiSource::name) > 0 &&
          (!input || isConnected(*input))) {
        return false;
      }
      if (!input) return true;
      spdlog::info("MIDI from {} has gone", quote(name));
      input->loseTrack();
      idle_.push_back(std::move(opened_.at(name)));
      return true;
    });
    for (const MidiSource& source : sources) {
      if (!isWanted(source, wanted) || opened_.contains(source.name)) continue;
      if (opened_.emplace(source.name, open(source.name)).first->second) {
        spdlog::info("taking MIDI from {}", quote(source.name));
      }
    }
  }

  /// If one of those that may have been playing our own port has gone, its notes must not hang.
  void noteSenders(const Names& senders) {
    const auto hasGone = [&](const std::string& each) {
      return std::ranges::count(senders, each) == 0;
    };
    if (own_ && std::ranges::any_of(senders_, hasGone)) own_->loseTrack();
    senders_ = senders;
  }

  void abandon() {
    for (auto& [name, input] : opened_) idle_.push_back(std::move(input));
    idle_.push_back(std::move(own_));
    for (const auto& input : idle_) {
      if (input) input->abandon();
    }
  }

 private:
  std::unique_ptr<MidiInput> open(const std::optional<std::string>& source) {
    try {
      if (!source) return std::make_unique<MidiInput>(system_, true, addInbox_());
      if (idle_.empty()) idle_.push_back(std::make_unique<MidiInput>(system_, false, addInbox_()));
      idle_.back()->connect(*source);
      std::unique_ptr<MidiInput> input = std::move(idle_.back());
      idle_.pop_back();
      return input;
    } catch (const std::exception& error) {
      spdlog::warn("cannot open the MIDI port {}: {}", quote(source.value_or("in")), error.what());
      return nullptr;
    }
  }

  MidiSystem system_;
  AddInbox addInbox_;
  /// Used again, never closed: libjack can hang if a client closes just as another opens.
  std::vector<std::unique_ptr<MidiInput>> idle_;
  std::unique_ptr<MidiInput> own_;
  std::map<std::string, std::unique_ptr<MidiInput>> opened_;  ///< null if it would not open
  Names senders_;
};

class Scanner {
 public:
  Scanner(Names wanted, AddInbox addInbox)
      : wanted_(std::move(wanted)), addInbox_(std::move(addInbox)) {}

  void scan() {
    if (watch_ && !watch_->isAlive()) {
      spdlog::warn("JACK has gone, and its MIDI with it");
      if (jack_) jack_->abandon();
      jack_.reset();
      watch_.reset();
      nextTry_ = scans_ + kScansAfterJackDied;
    }
    if (scans_ == nextTry_) connect();
    if (scans_++ == 0 && !alsa_ && !jack_) {
      spdlog::info(
          "there is no MIDI system, neither ALSA's sequencer nor JACK; running on without");
    }
    const bool hasAlsaHardware = alsa_ && scanAlsa(*alsa_);
    if (jack_ && watch_) scanJack(*jack_, *watch_, hasAlsaHardware);
  }

 private:
  void connect() {
    nextTry_ += kScansPerRetry;
    if (!alsa_ && hasAlsaSequencer()) alsa_.emplace(MidiSystem::kAlsa, addInbox_);
    if (watch_) return;
    if (watch_.emplace().isAlive()) {
      jack_.emplace(MidiSystem::kJack, addInbox_);
    } else {
      watch_.reset();
    }
  }

  bool scanAlsa(Inputs& inputs) {
    if (inputs.own() == nullptr) return false;
    const Names names = inputs.own()->sources();
    std::vector<MidiSource> sources(names.size());
    std::ranges::transform(names, sources.begin(), describeAlsaPort);
    inputs.update(sources, wanted_, [](const MidiInput&) { return true; });
    inputs.noteSenders(names);  // ALSA does not tell RtMidi who is connected
    return true;
  }

  /// JACK's hardware ports are ALSA's again, and each key would sound twice.
  void scanJack(Inputs& inputs, const JackWatch& watch, bool skipsHardware) {
    std::vector<MidiSource> sources = watch.sources();
    if (skipsHardware) {
      std::erase_if(sources, [](const MidiSource& each) { return each.isHardware; });
    }
    inputs.update(sources, wanted_, [&](const MidiInput& input) {
      return !watch.connectionsOf(input.name()).empty();
    });
    if (inputs.own() != nullptr) inputs.noteSenders(watch.connectionsOf(inputs.own()->name()));
  }

  Names wanted_;
  AddInbox addInbox_;
  std::optional<JackWatch> watch_;
  std::optional<Inputs> alsa_;
  std::optional<Inputs> jack_;
  std::int64_t scans_ = 0;
  std::int64_t nextTry_ = 0;
};

}  // namespace

MidiPorts::MidiPorts(const std::vector<std::string>& wanted)
    : wake_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
  if (std::ranges::count(wanted, "none") > 0) return;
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
    for (MidiInbox::Arrival each; inbox->arrivals.pop(each);) {
      arrivals.push_back({each.time, inbox->port, each.event});
    }
    if (isClosed || hasLostTrack) arrivals.push_back({steadySeconds(), inbox->port, std::nullopt});
    return isClosed;
  });
  std::ranges::stable_sort(arrivals, {}, &Arrival::time);
  return arrivals;
}

}  // namespace polebank
