#pragma once

#include <functional>
#include <string>

#include "protocol/mapping/mapper.h"
#include "protocol/mapping/subscribers.h"
#include "protocol/midi/receiver.h"
#include "protocol/native/dump_pages.h"
#include "protocol/native/host.h"
#include "protocol/native/request.h"
#include "protocol/scsynth/dialect.h"

namespace polebank::protocol {

/// Where every message ends up, from the network or a file, in any dialect. It turns each into the
/// engine's commands, at the controller's frame, and answers it through the host.
class Router {
 public:
  /// Both must outlive it.
  Router(Controller& controller, Host& host);

  /// Throws a Refusal.
  void carryOut(const Message& message, const Peer& sender = {});

  /// Call it regularly: it follows up on voices that have ended and values that have changed.
  void poll(Frame now);

  /// For a peer that has gone.
  void forget(const Peer& peer);

  /// A .pole file that builds the patch and its maps.
  [[nodiscard]] std::string dump() const;

  /// Empties the patch, with its maps, routes and tuning, and has `build` make the next. Clients
  /// stay, and so do the buttons that send /load, unless `build` has another use for them.
  void startOver(int rate, const std::function<void()>& build);

  [[nodiscard]] Controller& controller() { return controller_; }
  [[nodiscard]] midi::Receiver& midi() { return midi_; }

 private:
  void carryOutOwn(const Message& message, const Peer& sender);
  bool tryAsController(const Message& message, const Peer& sender);
  void carryOutAll(const std::vector<Message>& messages, const Peer& sender);
  [[nodiscard]] bool isMappedFromMidi(int channel, const std::string& name) const;
  void offerFromMidi(int channel, const midi::Movement& movement);
  bool moveFromMidi(int channel, const midi::Movement& movement);
  void offerToLearn(const Message& message);
  void checkStored(const MapTarget& target) const;
  [[nodiscard]] bool couldStore(const MapTarget& target) const;
  void noteNewValues(Node& node);

  void perform(const Command& command, const Peer& sender);
  void perform(const NewFromPreset& request, const Peer& sender);
  void perform(const ForMidi& request, const Peer& sender);
  void perform(const mapping::Map& request, const Peer& sender);
  void perform(const mapping::Unmap& request, const Peer& sender);
  void perform(const mapping::Learn& request, const Peer& sender);
  void perform(const query::Get& request, const Peer& sender);
  void perform(const query::Controls& request, const Peer& sender);
  void perform(const query::Dump& request, const Peer& sender);
  void perform(const query::Stats& request, const Peer& sender);
  void perform(const query::Subscribe& request, const Peer& sender);
  void perform(const query::Sync& request, const Peer& sender);
  void perform(const query::Save& request, const Peer& sender) { host_.save(request.name, sender); }
  void perform(const query::Load& request, const Peer& sender) { host_.load(request.name, sender); }
  void perform(const query::Quit& request, const Peer& sender);

  Controller& controller_;
  Host& host_;
  Mapper mapper_;
  Subscribers subscribers_;
  scsynth::Dialect scsynth_;
  midi::Receiver midi_;
  DumpPages dumpPages_;
  Peer learner_;
  Frame nextPublication_ = 0;
};

}  // namespace polebank::protocol
