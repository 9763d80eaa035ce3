#include "server/midi/alsa_midi.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>

#include "engine/refusal.h"
#include "server/system/real_time.h"
#include "server/system/steady_clock.h"

namespace polebank::server {
namespace {

constexpr std::size_t kQueueEvents = 2'000;  // the most that the kernel allows

/// A 14-bit parameter's change is one event and four controllers.
constexpr std::size_t kLongestEventBytes = 12;

int checkAlsa(int result) {
  if (result < 0) throw Refusal("{}", snd_strerror(result));
  return result;
}

}  // namespace

AlsaMidi::AlsaMidi(std::vector<std::string> wanted, MidiInboxes& inboxes)
    : wanted_(std::move(wanted)), inboxes_(inboxes), stop_(eventfd(0, EFD_CLOEXEC)) {
  snd_seq_t* sequencer = nullptr;
  checkAlsa(snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_INPUT, SND_SEQ_NONBLOCK));
  sequencer_.reset(sequencer);
  checkAlsa(snd_seq_set_client_name(sequencer, "polebank"));
  checkAlsa(snd_seq_set_client_pool_input(sequencer, kQueueEvents));
  port_ = checkAlsa(snd_seq_create_simple_port(
      sequencer, "in", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
      SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SYNTHESIZER |
          SND_SEQ_PORT_TYPE_APPLICATION));
  checkAlsa(
      snd_seq_connect_from(sequencer, port_, SND_SEQ_CLIENT_SYSTEM, SND_SEQ_PORT_SYSTEM_ANNOUNCE));

  snd_midi_event_t* decoder = nullptr;
  checkAlsa(snd_midi_event_new(0, &decoder));
  decoder_.reset(decoder);
  snd_midi_event_no_status(decoder, 1);  // senders share it, so no status may run on

  spdlog::info("MIDI port polebank:in is open on ALSA");
  connectSources();
  thread_ = std::jthread([this] { run(); });
}

AlsaMidi::~AlsaMidi() {
  eventfd_write(stop_.get(), 1);
}

std::vector<AlsaSource> AlsaMidi::taken() const {
  const std::scoped_lock lock(mutex_);
  std::vector<AlsaSource> sources;
  sources.reserve(taken_.size());
  for (const auto& [address, source] : taken_) sources.push_back(source);
  return sources;
}

void AlsaMidi::run() {
  takePriority(kMidiPriority);  // an event is stamped when it is read
  std::array<pollfd, 2> waited{{{stop_.get(), POLLIN, 0}}};
  snd_seq_poll_descriptors(sequencer_.get(), &waited[1], 1, POLLIN);
  while (waited[0].revents == 0) {
    if (poll(waited.data(), waited.size(), -1) > 0) readEvents();
    if (std::exchange(mayHaveNewSources_, false)) connectSources();
  }
}

void AlsaMidi::readEvents() {
  while (true) {
    snd_seq_event_t* event = nullptr;
    const int result = snd_seq_event_input(sequencer_.get(), &event);
    if (result == -ENOSPC) {
      recoverFromOverflow();
    } else if (result < 0) {
      return;
    } else if (event->source.client == SND_SEQ_CLIENT_SYSTEM) {
      follow(*event);
    } else {
      deliver(*event);
    }
  }
}

void AlsaMidi::follow(const snd_seq_event_t& announcement) {
  const snd_seq_connect_t& cable = announcement.data.connect;
  switch (announcement.type) {
    case SND_SEQ_EVENT_PORT_START:
    case SND_SEQ_EVENT_PORT_CHANGE: mayHaveNewSources_ = true; break;
    case SND_SEQ_EVENT_PORT_EXIT:
      forget({announcement.data.addr.client, announcement.data.addr.port});
      break;
    case SND_SEQ_EVENT_PORT_UNSUBSCRIBED:
      if (cable.dest.client == snd_seq_client_id(sequencer_.get())) {
        if (const auto sender = senders_.extract({cable.sender.client, cable.sender.port})) {
          sender.mapped()->close();
        }
      }
      break;
    default: break;
  }
}

void AlsaMidi::deliver(const snd_seq_event_t& event) {
  std::array<std::uint8_t, kLongestEventBytes> decoded{};
  std::span<const std::uint8_t> bytes;
  if (event.type == SND_SEQ_EVENT_SYSEX) {
    if (!snd_seq_ev_is_variable(&event)) return;
    bytes = {static_cast<const std::uint8_t*>(event.data.ext.ptr), event.data.ext.len};
  } else {
    const long size = snd_midi_event_decode(decoder_.get(), decoded.data(), decoded.size(), &event);
    if (size <= 0) return;
    bytes = std::span(decoded).first(static_cast<std::size_t>(size));
  }
  std::shared_ptr<MidiInbox>& inbox = senders_[{event.source.client, event.source.port}];
  if (!inbox) inbox = inboxes_.add();
  inbox->deliver(bytes, steadySeconds());
}

/// Each is connected once, so one that the user disconnects stays so until it is plugged in again.
void AlsaMidi::connectSources() {
  for (const AlsaSource& source : alsaMidiSources()) {
    const Address address{source.client, source.port};
    if (!isWanted(source, wanted_) || taken_.contains(address)) continue;
    const int result = snd_seq_connect_from(sequencer_.get(), port_, source.client, source.port);
    if (result < 0 && !isConnected(address)) {
      log_.warn(fmt::format("cannot open the MIDI port {}: {}", quote(source.name),
                            snd_strerror(result)));
      continue;
    }
    log_.inform(fmt::format("taking MIDI from {}", quote(source.name)));
    const std::scoped_lock lock(mutex_);
    taken_.emplace(address, source);
  }
}

bool AlsaMidi::isConnected(Address source) const {
  snd_seq_port_subscribe_t* cable = nullptr;
  if (snd_seq_port_subscribe_malloc(&cable) < 0) return false;
  const auto addressOf = [](int client, int port) {
    return snd_seq_addr_t{static_cast<unsigned char>(client), static_cast<unsigned char>(port)};
  };
  const snd_seq_addr_t from = addressOf(source.first, source.second);
  const snd_seq_addr_t to = addressOf(snd_seq_client_id(sequencer_.get()), port_);
  snd_seq_port_subscribe_set_sender(cable, &from);
  snd_seq_port_subscribe_set_dest(cable, &to);
  const bool isThere = snd_seq_get_port_subscription(sequencer_.get(), cable) == 0;
  snd_seq_port_subscribe_free(cable);
  return isThere;
}

void AlsaMidi::forget(Address sender) {
  if (const auto gone = senders_.extract(sender)) gone.mapped()->close();
  std::unique_lock lock(mutex_);
  const auto source = taken_.extract(sender);
  lock.unlock();
  if (source) log_.inform(fmt::format("MIDI from {} has gone", quote(source.mapped().name)));
}

/// The kernel has thrown the whole queue away, with any note-offs and announcements in it.
void AlsaMidi::recoverFromOverflow() {
  log_.warn(fmt::format(
      "over {} MIDI events came at once and some were lost, so all keys and pedals are let go",
      kQueueEvents));
  for (const auto& [address, inbox] : senders_) inbox->loseTrack();
  for (const AlsaSource& source : taken()) {
    if (!isConnected({source.client, source.port})) forget({source.client, source.port});
  }
  mayHaveNewSources_ = true;
}

}  // namespace polebank::server
