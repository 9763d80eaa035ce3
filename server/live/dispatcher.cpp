#include "server/live/dispatcher.h"

#include <utility>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

/// How long before the device can ask for its frame a timed message goes to the engine. It covers
/// a stall of the control thread; within it, edits can no longer change their order.
constexpr double kLookaheadSeconds = 0.03;

/// From a MIDI message's arrival to its order's being in the queue, with room to spare.
constexpr double kMidiMarginSeconds = 0.002;

/// Even putting a message off takes time.
constexpr int kMostPostponedInARound = 10'000;

/// Far more than any one packet makes, so only an audio thread that has stopped gets here.
constexpr std::size_t kMostUnsentOrders = 1'000'000;

}  // namespace

Dispatcher::Dispatcher(Engine& engine, AudioThread& audio, DeviceFormat device,
                       protocol::Score score, protocol::Timetag now, ServerContext context)
    : engine_(engine),
      controller_(engine.controller()),
      audio_(audio),
      device_(std::move(device)),
      context_(std::move(context)),
      router_(controller_, *this),
      timeline_(device_.rate),
      scheduler_(now) {
  startScore(std::move(score));
}

/// That long, on top of what the device may ask for at once.
Frame Dispatcher::ahead(double seconds) const {
  return engine_.format().frames(seconds) + Frame{device_.block} * device_.buffers;
}

void Dispatcher::beginRound(protocol::Timetag wall, double steady) {
  for (AudioThread::Tick tick; audio_.takeTick(tick);) {
    if (tick.afterXrun) timeline_.clock().startAfresh();
    timeline_.clock().observe(tick.frame, tick.time);
  }
  timeline_.compare(wall, steady);
  // One frame for the whole round, so that a bundle stays together and its edits share a plan.
  now_ = engine_.nextFrame();
  postponedDue_ = 0;
  jobs_.poll();
  dispatchDue();
  catchUp();
}

void Dispatcher::catchUp() {
  while (!backlog_.isEmpty() && !context_.isOverdue() && backlog_.runOne()) dispatchDue();
}

void Dispatcher::receive(std::string_view packet, const protocol::Peer& sender) {
  std::vector<protocol::TimedMessage> messages;
  try {
    messages = protocol::decodePacket(packet);
  } catch (const Refusal& refusal) {
    fail(sender, "", refusal.what());
  }
  for (protocol::TimedMessage& timed : messages) {
    ++received_;
    if (backlog_.holds(sender) || context_.isOverdue()) {
      postpone(sender, timed.message, [=, this] { admit(timed, sender); });
    } else {
      admit(std::move(timed), sender);
    }
  }
  dispatchDue();
}

void Dispatcher::admit(protocol::TimedMessage timed, const protocol::Peer& sender) {
  if (timed.time.isImmediate()) {
    perform(timed.message, sender, now_, false);
    return;
  }
  const std::string address = timed.message.address;
  try {
    scheduler_.add({std::move(timed), sender});
  } catch (const Refusal& refusal) {
    fail(sender, address, refusal.what());
  }
}

void Dispatcher::postpone(const protocol::Peer& sender, const protocol::Message& message,
                          Backlog::Work work) {
  try {
    backlog_.add(sender, protocol::bytesOf(message), std::move(work));
  } catch (const Refusal& refusal) {
    fail(sender, message.address, refusal.what());
  }
}

/// Played as soon as possible, it would land on the next block, and so be up to a block early or
/// late. A latency that covers the longest wait keeps the player's timing.
void Dispatcher::receiveMidi(std::optional<protocol::midi::Event> event, int port, double time) {
  const Frame latency = ahead(kMidiMarginSeconds);
  const Frame due =
      timeline_.clock().isRunning() ? timeline_.clock().frameAt(time) + latency : now_;
  ++received_;
  if (due < engine_.nextFrame()) ++late_;
  // JACK stamps it up to a period ahead. Any further, and it is the clock that is wrong.
  lastMidi_ = std::max(lastMidi_, std::clamp(due, now_, now_ + latency + device_.block));
  if (backlog_.holds({})) {
    postpone({}, {"/midi", {}}, [=, this] { playMidi(event, port); });  // for a pad's /load
  } else {
    playMidi(event, port);
  }
}

void Dispatcher::playMidi(std::optional<protocol::midi::Event> event, int port) {
  ++revision_;
  controller_.seek(std::max(lastMidi_, now_));
  try {
    event ? router_.midi().receive(*event, port) : router_.midi().releasePort(port);
  } catch (const Refusal& refusal) {
    ++refused_;
    log_.warn(fmt::format("refused what MIDI asked for: {}", refusal.what()));
  }
}

void Dispatcher::dispatchDue() {
  const Frame horizon = engine_.nextFrame() + ahead(kLookaheadSeconds);
  for (auto time = scheduler_.nextTime(); time && timeline_.clock().isRunning();
       time = scheduler_.nextTime()) {
    const Frame frame = timeline_.frameAt(*time);
    if (frame >= horizon) break;
    const bool isOverdue = context_.isOverdue();
    if (isOverdue && postponedDue_++ >= kMostPostponedInARound) return;
    timeline_.promise(*time, frame);
    playScoreUntil(frame + 1);
    const Scheduler::Entry entry = scheduler_.takeNext();
    if (isOverdue || backlog_.holds(entry.sender)) {
      backlog_.addDue(entry.sender,
                      [=, this] { perform(entry.timed.message, entry.sender, frame, true); });
    } else {
      perform(entry.timed.message, entry.sender, frame, true);
    }
  }
  playScoreUntil(horizon);
}

void Dispatcher::playScoreUntil(Frame end) {
  if (player_->nextFrame().value_or(end) >= end) return;
  ++revision_;
  isOnSchedule_ = true;
  player_->playUntil(end);
  isOnSchedule_ = false;
}

void Dispatcher::perform(const protocol::Message& message, const protocol::Peer& sender,
                         Frame frame, bool isOnSchedule) {
  ++revision_;
  isOnSchedule_ = isOnSchedule;
  controller_.seek(std::max(frame, now_));
  try {
    if (controller_.outbox().unsent() > kMostUnsentOrders) {
      throw Refusal("the audio thread is more than {} commands behind", kMostUnsentOrders);
    }
    router_.carryOut(message, sender);
  } catch (const Refusal& refusal) {
    fail(sender, protocol::scsynth::spellOut(message.address), refusal.what());
  } catch (const std::bad_alloc&) {
    fail(sender, protocol::scsynth::spellOut(message.address),
         "the machine has no memory for that");
  }
  if (isOnSchedule && frame < std::max(engine_.nextFrame(), controller_.frame())) ++late_;
  isOnSchedule_ = false;
}

void Dispatcher::fail(const protocol::Peer& sender, const std::string& address,
                      const std::string& reason) {
  ++refused_;
  log_.warn(fmt::format("refused {} from {}: {}", address.empty() ? "a packet" : printable(address),
                        sender.isNobody() ? "MIDI" : sender.host.text(), reason));
  // Two servers that were pointed at each other would otherwise trade refusals for ever.
  if (address != "/fail" && !address.empty()) {
    send(sender, {"/fail", {printable(address, 256), reason}});
  }
}

void Dispatcher::send(const protocol::Peer& peer, const protocol::Message& message) {
  if (!peer.isNobody()) context_.send(peer, message);
}

void Dispatcher::sendWhenPlayed(const protocol::Peer& peer, const protocol::Message& message) {
  deferred_.push_back({controller_.fence(), peer, message});
}

bool Dispatcher::isOurselves(const protocol::Peer& peer) const {
  return peer.connection == 0 && std::cmp_equal(peer.port, context_.port) &&
         (peer.host == peer.ownHost || peer.host.isLoopback());
}

/// Only for right now. A /panic that is part of a sequence must not eat the rest of it.
void Dispatcher::dropScheduled(const Unwanted& isUnwanted) {
  if (!isOnSchedule_) scheduler_.dropIf(isUnwanted);
}

void Dispatcher::endRound() {
  controller_.seek(now_);  // lets go of what has faded out
  controller_.flush();
  router_.poll(now_);
  for (; !deferred_.empty() && controller_.hasPassed(deferred_.front().fence);
       deferred_.pop_front()) {
    send(deferred_.front().peer, deferred_.front().message);
  }
  logTrouble();
}

bool Dispatcher::isBusy() const {
  return scheduler_.size() > 0 || player_->nextFrame() || !deferred_.empty() || silentFrom_ ||
         jobs_.isBusy() || controller_.outbox().unsent() > 0;
}

}  // namespace polebank::server
