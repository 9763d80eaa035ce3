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

constexpr double kQuitFadeSeconds = 0.01;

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
      patch_(engine, router_, log_, std::move(score)),
      timeline_(device_.rate),
      scheduler_(now) {}

/// That long, on top of what the device may ask for at once.
Frame Dispatcher::ahead(double seconds) const {
  return engine_.format().frames(seconds) + Frame{device_.block} * device_.buffers;
}

double Dispatcher::latency() const {
  return engine_.format().seconds(ahead(kMidiMarginSeconds) + device_.latency);
}

void Dispatcher::beginRound(protocol::Timetag wall, double steady) {
  for (AudioThread::Tick tick; audio_.takeTick(tick);) {
    if (tick.afterXrun) timeline_.clock().startAfresh();
    timeline_.clock().observe(tick.frame, tick.time);
  }
  timeline_.compare(wall, steady);
  // One frame for the whole round, so that a bundle stays together and its edits share a plan.
  now_ = engine_.nextFrame();
  const FrameClock& clock = timeline_.clock();
  wall_ = wall;
  earliest_ =
      wall.plus(clock.isRunning() ? engine_.format().seconds(now_ - clock.frameAt(steady)) : 0);
  clocks_.poll(wall);
  postponedDue_ = 0;
  disk_.poll();
  turns_.poll(context_.isOverdue);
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
    responder_.refuse(sender, "", refusal.what());
  }
  clocks_.observe(messages, sender, wall_, context_.followsClocks);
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
  if (const std::optional<protocol::NamedFile> file = protocol::fileNamedBy(timed.message)) {
    readFile(*file, std::move(timed), sender);
    return;
  }
  if (timed.time.isImmediate()) {
    perform(timed.message, sender, now_, false);
    return;
  }
  const std::string address = timed.message.address;
  try {
    lateNotes_.schedule({std::move(timed), sender}, earliest_);
  } catch (const Refusal& refusal) {
    responder_.refuse(sender, address, refusal.what());
  }
}

/// At once, whatever its timetag, so that the sound is ready by then.
void Dispatcher::readFile(const protocol::NamedFile& file, protocol::TimedMessage timed,
                          const protocol::Peer& sender) {
  const std::string address = timed.message.address;
  disk_.prepare(
      address, sender,
      [this, file, sender, timed = std::move(timed), samples = context_.samples]() mutable {
        timed.message.arguments[file.argument] =
            sender.host.isLoopback() ? samples.read(file) : samples.readWithin(file);
        return [this, sender, ready = std::move(timed)] { admit(ready, sender); };
      });
}

void Dispatcher::postpone(const protocol::Peer& sender, const protocol::Message& message,
                          Backlog::Work work) {
  try {
    backlog_.add(sender, protocol::bytesOf(message), std::move(work));
  } catch (const Refusal& refusal) {
    responder_.refuse(sender, message.address, refusal.what());
  }
}

/// Played as soon as possible, it would land on the next block, and so be up to a block early or
/// late. A latency that covers the longest wait keeps the player's timing.
void Dispatcher::receiveMidi(const MidiArrival& arrival) {
  const Frame latency = ahead(kMidiMarginSeconds);
  const Frame due =
      timeline_.clock().isRunning() ? timeline_.clock().frameAt(arrival.time) + latency : now_;
  ++received_;
  if (due < engine_.nextFrame()) ++late_;
  // JACK stamps it up to a period ahead. Any further, and it is the clock that is wrong.
  lastMidi_ = std::max(lastMidi_, std::clamp(due, now_, now_ + latency + device_.block));
  if (backlog_.holds({})) {
    postpone({}, {"/midi", {}}, [=, this] { playMidi(arrival); });  // for a pad's /load
  } else {
    playMidi(arrival);
  }
}

void Dispatcher::playMidi(const MidiArrival& arrival) {
  ++revision_;
  controller_.seek(std::max(lastMidi_, now_));
  try {
    if (const auto* event = std::get_if<protocol::midi::Event>(&arrival.message)) {
      router_.midi().receive(*event, arrival.port);
    } else if (const auto* sysex = std::get_if<Sysex>(&arrival.message)) {
      router_.midi().receiveSysex(*sysex, arrival.port);
    } else {
      router_.midi().releasePort(arrival.port);
    }
  } catch (const Refusal& refusal) {
    responder_.refuseMidi(refusal.what());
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
  if (!patch_.isDueBefore(end)) return;
  ++revision_;
  isOnSchedule_ = true;
  patch_.playUntil(end);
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
    responder_.refuse(sender, message, refusal.what());
  } catch (const std::bad_alloc&) {
    responder_.refuse(sender, message, "the machine has no memory for that");
  }
  if (isOnSchedule && frame < std::max(engine_.nextFrame(), controller_.frame())) ++late_;
  isOnSchedule_ = false;
}

void Dispatcher::sendWhenPlayed(const protocol::Peer& peer, const protocol::Message& message) {
  turns_.add(message, peer, [=, this] { responder_.sendWhenPlayed(peer, message); });
}

/// Else a client that kept on asking could put off the end for ever.
void Dispatcher::inTurn(const protocol::Message& command, const protocol::Peer& sender,
                        const Step& step) {
  if (silentFrom_ && now_ >= *silentFrom_ && !turns_.isInStep()) {
    throw Refusal("the server is stopping");
  }
  turns_.add(command, sender, step);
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
  responder_.poll([this] { router_.poll(now_); });
  controller_.flush();
  if (std::exchange(activeRevision_, revision_) != revision_ || engine_.meters().voices > 0 ||
      controller_.busyUntil() > now_ || router_.hasTaps()) {
    lastActive_ = now_;
  }
  monitor_.logTrouble();
}

bool Dispatcher::isBusy() const {
  return scheduler_.size() > 0 || patch_.isDueBefore(kNever) || responder_.isWaiting() ||
         silentFrom_ || disk_.isBusy() || turns_.isBusy() || controller_.outbox().unsent() > 0;
}

protocol::Message Dispatcher::stats() const {
  StatsReply stats;
  monitor_.addFormat(stats, device_);
  stats.add("seconds", seconds());
  monitor_.addCounters(stats);
  stats.count("received", received_);
  stats.count("scheduled", scheduler_.size());
  stats.count("late", late_);
  stats.count("refused", responder_.refused());
  context_.addStats(stats);
  stats.add("latency", static_cast<float>(latency()));
  stats.add("tempo", static_cast<float>(controller_.transport().bpmAt(now_)));
  monitor_.addPeaks(stats);
  return stats.message;
}

void Dispatcher::save(const std::string& name, const protocol::Peer& sender) {
  disk_.begin({"/save", {name}}, sender, [folder = context_.patches, name, text = dump()] {
    folder.save(name, text);
    return [] {};
  });
}

void Dispatcher::load(const std::string& name, const protocol::Peer& sender) {
  const auto read = [this, folder = context_.patches, name, format = engine_.format(),
                     samples = context_.samples] {
    return [this, next = folder.load(name, format, samples)]() mutable {
      replacePatch(std::move(next));
    };
  };
  disk_.begin({"/load", {name}}, sender, read);
}

void Dispatcher::listPatches(const protocol::Peer& sender) {
  disk_.prepare("/list.patches", sender, [this, folder = context_.patches, sender] {
    return [this, names = folder.names(), sender] {
      for (const std::string& name : names) send(sender, {"/saved", {name}});
      send(sender, {"/done", {"/list.patches"}});
    };
  });
}

void Dispatcher::replacePatch(CheckedPatch next) {
  if (silentFrom_) throw Refusal("the server is stopping");
  if (patch_.isSameAs(next)) return;
  ++revision_;
  isOnSchedule_ = true;
  patch_.replace(std::move(next.score));
  isOnSchedule_ = false;
}

void Dispatcher::changeDevice(const DeviceFormat& device) {
  if (device.rate != device_.rate) {
    patch_.changeRate(device.rate);
    now_ = engine_.nextFrame();
  }
  // A device that is opened again has had the stand-in between. So this one has played on.
  const bool keepsTime = device.backend == device_.backend && device.rate == device_.rate &&
                         device.block == device_.block;
  device_ = device;
  if (keepsTime) return;
  // What was learned of the last device's clock says nothing of this one's.
  for (AudioThread::Tick stale; audio_.takeTick(stale);) {
  }
  timeline_ = Timeline(device.rate);
}

void Dispatcher::quit(const protocol::Peer& sender) {
  if (!sender.isNobody() && !sender.host.isLoopback() && !context_.mayQuitRemotely) {
    throw Refusal(
        "only the server's own machine may stop it, unless it is started with --allow-quit");
  }
  fadeOut();
}

void Dispatcher::stop() {
  controller_.seek(now_);
  fadeOut();
}

void Dispatcher::fadeOut() {
  if (silentFrom_) return;
  controller_.apply(command::FadeOut{kQuitFadeSeconds});
  // The device has to play out what it holds, and the fade may start a block late.
  silentFrom_ = controller_.frame() + ahead(kQuitFadeSeconds) + 2 * Frame{device_.block};
}

}  // namespace polebank::server
