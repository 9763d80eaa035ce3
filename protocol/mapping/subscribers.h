#pragma once

#include <map>
#include <set>
#include <string>

#include "engine/control/controller.h"
#include "protocol/mapping/mapper.h"
#include "protocol/native/replies.h"

namespace polebank::protocol {

/// Those who want to hear of every value that changes, so that their faders can follow.
class Subscribers {
 public:
  static constexpr std::size_t kMaxSubscribers = 64;
  static constexpr std::size_t kMostToldAtOnce = 1'000;  ///< changes times listeners
  static constexpr double kIntervalSeconds = 0.04;

  Subscribers(const Patch& patch, const Mapper& mapper, const Replies& replies)
      : patch_(patch), mapper_(mapper), replies_(replies) {}

  /// `sender` is where the listener's own messages come from. With an `instrument`, the listener
  /// gets that one's /fader messages too. Throws a Refusal past the limit.
  void add(const Peer& listener, const Peer& sender, const Instrument* instrument, Frame now);
  void remove(const Peer& listener) { listeners_.erase(listener); }

  /// `author` is not told, since an echo would fight the finger on a fader.
  void noteChange(InputPort input, const Peer& author);

  /// Tells the latest value of what has changed, and goes on doing so while it ramps.
  void publish(Frame now);

  [[nodiscard]] bool isEmpty() const { return listeners_.empty(); }

 private:
  struct Listener {
    Peer sender;
    std::set<std::string> instruments;
  };

  using Told = std::map<Peer, std::vector<std::string>>;

  bool tell(const std::string& path, const Peer& author, Frame now, Told& told);
  void sendFader(const Peer& listener, InputPort input, Frame now);

  const Patch& patch_;
  const Mapper& mapper_;
  const Replies& replies_;
  std::map<Peer, Listener> listeners_;
  std::map<std::string, Peer> changes_;  ///< authors, by path
  std::string lastTold_;
};

}  // namespace polebank::protocol
