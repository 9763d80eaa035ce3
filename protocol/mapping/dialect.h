// Controllers: the messages that map them, their own messages, and what they are told back.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/mapping/learner.h"
#include "protocol/mapping/mapper.h"
#include "protocol/mapping/request.h"
#include "protocol/mapping/subscribers.h"
#include "protocol/native/host.h"
#include "protocol/native/replies.h"

namespace polebank::protocol::mapping {

/// All the dialects, as a map needs them. Each of these throws a Refusal.
struct Dialects {
  /// Refuses an address that no controller can have.
  std::function<void(const std::string& address)> checkSource;
  /// Refuses a message that no button may send. Only its form counts: what it names may not exist
  /// until the button is pressed.
  std::function<void(const Message&)> checkStored;
  /// Carries out a message that a map stands for.
  std::function<void(const Message&, const Peer& sender)> carryOut;
};

class Dialect {
 public:
  Dialect(Controller& controller, Host& host, const Replies& replies, Warn warn, Dialects dialects);

  /// Carries out one of `verbs`. Throws a Refusal.
  void carryOut(const Message& message, const Peer& sender);

  [[nodiscard]] bool isMapped(const std::string& address) const { return mapper_.knows(address); }
  [[nodiscard]] bool isLearningButton() const { return lesson_ && lesson_->learner.wantsButton(); }

  /// Maps a source to what is being learned, if anything is. It is known to send from 0 to 1.
  void learn(const MapSource& source) { finishLesson(source, Travel()); }

  /// Carries out what a message from a mapped address stands for. Throws a Refusal.
  void move(const Message& message, const Peer& sender);

  /// Puts the faders of an address at `position`, and presses none of its buttons. Throws a
  /// Refusal.
  void placeFaders(const std::string& address, double position) const {
    carryOutAll(mapper_.placeFaders(address, position), {});
  }

  /// Learns from a controller's message, and moves what it is mapped to. Returns false if it means
  /// nothing here. Throws a Refusal.
  [[nodiscard]] bool hear(const Message& message, const Peer& sender);

  /// Keeps subscribers up to date with a command that has been applied.
  void noteCommand(const Command& command, const Peer& sender);

  /// Call it regularly: it tells subscribers what has changed.
  void poll(Frame now);
  void forget(const Peer& peer) { subscribers_.remove(peer); }
  void stopLearningFor(const Peer& peer) {
    if (lesson_ && lesson_->sender == peer) lesson_.reset();
  }

  [[nodiscard]] const Mapper& mapper() const { return mapper_; }

  /// The /map messages that bring the maps back.
  [[nodiscard]] std::vector<Message> dump() const;

  /// Drops the maps and has `build` make the next patch. The buttons that send /load come back,
  /// unless `build` has another use for them.
  void startOver(const std::function<void()>& build);

 private:
  /// A /learn that waits for its control.
  struct Lesson {
    MapTarget target;
    std::optional<Span> range;
    Peer sender;
    Learner learner;
  };

  void offer(const Message& message);
  void finishLesson(const MapSource& source, const Travel& travel);
  void perform(const Map& request, const Peer& sender);
  void perform(const Unmap& request, const Peer& sender);
  void perform(const Learn& request, const Peer& sender);
  void perform(const Controls& request, const Peer& sender);
  void perform(const Subscribe& request, const Peer& sender);
  void carryOutAll(const std::vector<Message>& messages, const Peer& sender) const;
  void noteNewValues(Node& node);

  Controller& controller_;
  Host& host_;
  const Replies& replies_;
  Warn warn_;
  Dialects dialects_;
  Mapper mapper_;
  Subscribers subscribers_;
  std::optional<Lesson> lesson_;
  std::optional<MapSource> lastLearned_;
  Frame nextPublication_ = 0;
};

}  // namespace polebank::protocol::mapping
