#include "server/live/dispatcher.h"

#include "engine/refusal.h"

namespace polebank {
namespace {

/// How long before the device can ask for its frame a timed message goes to the engine. It covers
/// a stall of the control thread; within it, edits can no longer change their order.
constexpr double kLookaheadSeconds = 0.03;
/// From a MIDI message's arrival to its order's being in the queue, with room to spare.
constexpr double kMidiMarginSeconds = 0.002;
constexpr double kQuitFadeSeconds = 0.01;

/// Far more than any one packet makes, so only an audio thread that has stopped gets here.
constexpr std::size_t kMostUnsentOrders = 1'000'000;

}  // namespace

Dispatcher::Dispatcher(Engine& engine, AudioThread& audio, const DeviceFormat& device,
                       const Score& score, Timetag now, SendMessage send)
    : engine_(engine),
      controller_(engine.controller()),
      audio_(audio),
      device_(device),
      send_(std::move(send)),
      lookahead_(engine.format().frames(kLookaheadSeconds) + Frame{device.block} * device.buffers),
      midiLatency_(engine.format().frames(kMidiMarginSeconds) +
                   Frame{device.block} * device.buffers),
      interpreter_(controller_, *this),
      score_(score, interpreter_, [this](const std::string& mistake) { log_.warn(mistake); }),
      timeline_(device.rate),
      scheduler_(now) {}

void Dispatcher::beginRound(Timetag wall, double steady) {
  for (AudioThread::Tick tick; audio_.takeTick(tick);) {
    if (tick.afterXrun) timeline_.clock().startAfresh();
    timeline_.clock().observe(tick.frame, tick.time);
  }
  timeline_.compare(wall, steady);
  // One frame for the whole round, so that a bundle stays together and its edits share a plan.
  now_ = engine_.nextFrame();
  dispatchDue();
}

void Dispatcher::receive(std::string_view packet, const Peer& sender) {
  std::vector<TimedMessage> messages;
  try {
    messages = decodePacket(packet);
  } catch (const Refusal& refusal) {
    fail(sender, "", refusal.what());
  }
  for (TimedMessage& timed : messages) {
    ++received_;
    if (timed.time.isImmediate()) {
      controller_.seek(now_);
      perform(timed.message, sender);
      continue;
    }
    const std::string address = timed.message.address;
    try {
      scheduler_.add({std::move(timed), sender});
    } catch (const Refusal& refusal) {
      fail(sender, address, refusal.what());
    }
  }
  dispatchDue();
}

/// Played as soon as possible, it would land on the next block, and so be up to a block early or
/// late. A latency that covers the longest wait keeps the player's timing.
void Dispatcher::receiveMidi(std::optional<midi::Event> event, int port, double time) {
  const Frame due =
      timeline_.clock().isRunning() ? timeline_.clock().frameAt(time) + midiLatency_ : now_;
  ++received_;
  if (due < engine_.nextFrame()) ++late_;
  // It cannot have come after frames that the device has yet to ask for, whatever the clock says.
  lastMidi_ = std::max(lastMidi_, std::clamp(due, now_, now_ + midiLatency_));
  controller_.seek(lastMidi_);
  try {
    event ? interpreter_.midi().receive(*event, port) : interpreter_.midi().releasePort(port);
  } catch (const Refusal& refusal) {
    ++refused_;
    log_.warn(fmt::format("refused what MIDI asked for: {}", refusal.what()));
  }
}

void Dispatcher::dispatchDue() {
  isOnSchedule_ = true;
  const Frame horizon = engine_.nextFrame() + lookahead_;
  for (auto time = scheduler_.nextTime(); time && timeline_.clock().isRunning();
       time = scheduler_.nextTime()) {
    const Frame frame = timeline_.frameAt(*time);
    if (frame >= horizon) break;
    timeline_.promise(*time, frame);
    score_.playUntil(frame + 1);
    controller_.seek(std::max(frame, now_));
    const Scheduler::Entry entry = scheduler_.takeNext();
    perform(entry.timed.message, entry.sender);
    if (frame < std::max(engine_.nextFrame(), controller_.frame())) ++late_;
  }
  score_.playUntil(horizon);
  isOnSchedule_ = false;
}

void Dispatcher::perform(const Message& message, const Peer& sender) {
  try {
    if (controller_.outbox().unsent() > kMostUnsentOrders) {
      throw Refusal("the audio thread is more than {} commands behind", kMostUnsentOrders);
    }
    interpreter_.carryOut(message, sender);
  } catch (const Refusal& refusal) {
    fail(sender, scsynth::spellOut(message.address), refusal.what());
  } catch (const std::bad_alloc&) {
    fail(sender, scsynth::spellOut(message.address), "the machine has no memory for that");
  }
}

void Dispatcher::fail(const Peer& sender, const std::string& address, const std::string& reason) {
  ++refused_;
  log_.warn(fmt::format("refused {} from {}: {}", address.empty() ? "a packet" : printable(address),
                        sender.host.text(), reason));
  // Two servers that were pointed at each other would otherwise trade refusals for ever.
  if (address != "/fail" && !address.empty()) {
    send(sender, {"/fail", {printable(address, 256), reason}});
  }
}

void Dispatcher::send(const Peer& peer, const Message& message) {
  if (!peer.isNobody()) send_(peer, message);
}

void Dispatcher::sendWhenPlayed(const Peer& peer, const Message& message) {
  deferred_.push_back({controller_.fence(), peer, message});
}

/// Only for right now. A /panic that is part of a sequence must not eat the rest of it.
void Dispatcher::dropScheduled(const Unwanted& isUnwanted) {
  if (!isOnSchedule_) scheduler_.dropIf(isUnwanted);
}

void Dispatcher::quit(const Peer& sender) {
  if (!sender.isNobody() && !sender.host.isLoopback() && !mayQuitRemotely_) {
    throw Refusal(
        "only the server's own machine may stop it, unless it is started with --allow-quit");
  }
  fadeOut();
}

void Dispatcher::endRound() {
  controller_.seek(now_);  // lets go of what has faded out
  controller_.flush();
  interpreter_.poll(now_);
  for (; !deferred_.empty() && controller_.hasPassed(deferred_.front().fence);
       deferred_.pop_front()) {
    send(deferred_.front().peer, deferred_.front().message);
  }
  for (const std::string& fault : controller_.takeFaults()) log_.warn(fault);
}

bool Dispatcher::isBusy() const {
  return scheduler_.size() > 0 || score_.nextFrame() || !deferred_.empty() || silentFrom_ ||
         controller_.outbox().unsent() > 0;
}

void Dispatcher::stop() {
  controller_.seek(now_);
  fadeOut();
}

void Dispatcher::fadeOut() {
  if (silentFrom_) return;
  controller_.apply(command::FadeOut{kQuitFadeSeconds});
  // The device has to play out what it holds, and the fade may start a block late.
  silentFrom_ = controller_.frame() + engine_.format().frames(kQuitFadeSeconds) +
                Frame{device_.block} * (device_.buffers + 2);
}

bool Dispatcher::hasQuit() const {
  return silentFrom_ && now_ >= *silentFrom_;
}

Message Dispatcher::stats() const {
  const Meters& meters = engine_.meters();
  const Patch& patch = controller_.patch();
  Message message{"/stats.reply", {}};
  const auto add = [&](const char* name, Argument value) {
    message.arguments.insert(message.arguments.end(), {std::string(name), std::move(value)});
  };
  const auto count = [&](const char* name, auto value) {
    add(name, static_cast<std::int64_t>(value));
  };
  add("audio", device_.backend);
  add("device", device_.name);
  add("simd", engine_.format().simd.name());
  count("rate", device_.rate);
  count("block", device_.block);
  count("channels", device_.channels);
  add("seconds", engine_.format().seconds(now_));
  add("load", static_cast<float>(audio_.load()));
  count("xruns", audio_.xruns());
  count("instruments", patch.instruments().size());
  count("nodes", patch.nodes().size());
  count("connections", patch.connections().size());
  count("voices", meters.voices.load());
  count("stolen", meters.stolen.load());
  count("faults", meters.faults.load());
  count("clipped", meters.clipped.load());
  count("received", received_);
  count("scheduled", scheduler_.size());
  count("late", late_);
  count("refused", refused_);
  return message;
}

}  // namespace polebank
