#pragma once

#include <functional>
#include <string>

#include "engine/refusal.h"
#include "protocol/osc/message.h"
#include "protocol/osc/peer.h"

namespace polebank::protocol {

class Disk;

/// What the protocol needs from the program around it. As it stands it suits a render, where there
/// is nobody to answer and nothing waits for a timetag.
class Host {
 public:
  Host() = default;
  /// The disk must outlive it.
  explicit Host(const Disk& disk) : disk_(&disk) {}
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  virtual ~Host() = default;

  virtual void send(const Peer& /*peer*/, const Message& /*message*/) {}

  /// Sends it once everything so far has taken effect.
  virtual void sendWhenPlayed(const Peer& /*peer*/, const Message& /*message*/) {}

  /// For the log.
  virtual void inform(const std::string& /*text*/) {}
  virtual void warn(const std::string& text) { inform(text); }

  /// The share of real time spent rendering.
  [[nodiscard]] virtual double audioLoad() const { return 0; }
  [[nodiscard]] virtual Message stats() const { return {}; }

  using Unwanted = std::function<bool(const Message&, const Peer& sender)>;
  virtual void dropScheduled(const Unwanted& /*isUnwanted*/) {}

  /// Whether what is sent to `peer` would come straight back in.
  [[nodiscard]] virtual bool isOurselves(const Peer& /*peer*/) const { return false; }

  // These only begin the work, and answer `sender` when it is over.
  virtual void save(const std::string& /*name*/, const Peer& /*sender*/) {}
  virtual void load(const std::string& /*name*/, const Peer& /*sender*/) {
    throw Refusal("a file cannot load another; name both on the command line");
  }
  virtual void listPatches(const Peer& /*sender*/) {}

  /// Throws a Refusal if `sender` may not.
  virtual void quit(const Peer& /*sender*/) {}

  /// Whether another thread plays the engine, and nothing may wait for a disk.
  [[nodiscard]] virtual bool isLive() const { return false; }

  // scsynth's asynchronous commands take turns, and /sync waits for them all. A Refusal from any
  // step is the answer to the command whose turn it is. In a render all is done at once.
  using Step = std::function<void()>;
  using SlowWork = std::function<Step(const Disk&)>;

  /// Does `step` when the commands before it are over. One that a step gives rise to, as by a
  /// completion message, goes ahead of those that wait.
  virtual void inTurn(const Message& /*command*/, const Peer& /*sender*/, const Step& step) {
    step();
  }

  /// For a step. Does `work` on another thread, with the files that the sender may name, and then
  /// the step that it returns. The turn lasts until then.
  virtual void offload(const SlowWork& work);

  /// For a step. The turn lasts until what this returns is called, once, to do `next`.
  [[nodiscard]] virtual Step holdTurnFor(const Step& next) { return next; }

 private:
  const Disk* disk_ = nullptr;
};

}  // namespace polebank::protocol
