#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "protocol/mapping/dialect.h"
#include "protocol/mapping/midi_sources.h"
#include "protocol/midi/receiver.h"
#include "protocol/native/dialect.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"
#include "protocol/native/saved_state.h"
#include "protocol/native/tempo.h"
#include "protocol/native/warnings.h"
#include "protocol/scsynth/dialect.h"
#include "protocol/watch/dialect.h"

namespace polebank::protocol {

/// Where every message comes first, from the network or a file. It decides whose the message is,
/// and hands it to that dialect, which turns it into the engine's commands at the controller's
/// frame.
class Router {
 public:
  /// Both must outlive it.
  Router(Controller& controller, Host& host);

  /// Throws a Refusal.
  void carryOut(const Message& message, const Peer& sender = {});

  /// The same for a message of a file. Its warnings go to `warn`, and not to the log.
  void play(const Message& message, const Warn& warn);

  /// Call it regularly: it follows up on voices that have ended and values that have changed.
  void poll(Frame now);

  /// For a peer that has gone.
  void forget(const Peer& peer);

  /// A .pole file that builds the patch and its maps.
  [[nodiscard]] std::string dump() const { return state_.text(); }

  /// Empties the patch, with its maps, routes, tuning and tempo, and has `build` make the next.
  /// Clients stay, and so do the buttons that send /load, unless `build` has another use for them.
  void startOver(int rate, const std::function<void()>& build);

  /// The same, but the last patch rings on while the next begins.
  void crossFade(const std::function<void()>& build);

  [[nodiscard]] bool hasTaps() const { return watch_.hasTaps(); }
  [[nodiscard]] Controller& controller() { return controller_; }
  [[nodiscard]] midi::Receiver& midi() { return midi_; }
  [[nodiscard]] protocol::scsynth::Dialect& scsynth() { return scsynth_; }

 private:
  enum class Owner : std::uint8_t {
    kScsynth,
    kController,
    kMidi,
    kMapping,
    kNative,
    kTempo,
    kWatch,
    kNobody
  };

  void route(const Message& message, const Peer& sender);
  [[nodiscard]] Owner ownerOf(const Message& message, const Peer& sender) const;
  [[nodiscard]] static Owner ownerByForm(const Message& message);
  void handTo(Owner owner, const Message& message, const Peer& sender);
  void handToTempo(const Message& message, const Peer& sender);

  // What the dialects need of each other.
  [[nodiscard]] mapping::Dialects forMapping();
  [[nodiscard]] midi::Maps forMidi();
  void checkStored(const Message& message) const;
  void passOn(const Command& command, const Peer& sender);

  Controller& controller_;
  Host& host_;
  Replies replies_;
  Warnings warnings_;
  native::SavedState state_;
  native::Dialect native_;
  native::Tempo tempo_;
  mapping::Dialect mapping_;
  mapping::MidiSources midiSources_;
  midi::Receiver midi_;
  protocol::scsynth::Dialect scsynth_;
  watch::Dialect watch_;
};

}  // namespace polebank::protocol
