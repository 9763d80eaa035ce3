#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "protocol/native/replies.h"
#include "protocol/watch/lease.h"
#include "protocol/watch/patch_view.h"

namespace polebank::protocol::watch {

/// The clients that keep a picture of the patch.
class Watchers {
 public:
  static constexpr std::size_t kMaxWatchers = 64;
  static constexpr double kIntervalSeconds = 0.04;

  /// What the other dialects remember, such as the tempo. Each is told again whole if it differs.
  using Summaries = std::function<std::vector<Message>()>;

  Watchers(const Controller& controller, const Replies& replies, Summaries summaries)
      : controller_(controller), replies_(replies), summaries_(std::move(summaries)) {}

  /// Tells `client` at once what it does not know, and from then on what changes. Throws a Refusal
  /// past the limit.
  void add(const Peer& client, const std::optional<Argument>& id);
  void remove(const Peer& client) { watchers_.erase(client); }

  void poll(Frame now);

 private:
  struct Watcher {
    Lease lease;
    PatchView view;
    std::vector<Message> summaries;
    std::optional<Message> ending;  ///< of the news so far, once that is complete
    Frame due = 0;
  };

  void tell(const Peer& client, Watcher& watcher);

  const Controller& controller_;
  const Replies& replies_;
  Summaries summaries_;
  std::map<Peer, Watcher> watchers_;
  Peer lastTold_;
  Frame restsUntil_ = 0;
};

}  // namespace polebank::protocol::watch
