#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "protocol/router.h"
#include "server/live/disk_requests.h"
#include "server/live/engine_monitor.h"
#include "server/live/late_notes.h"
#include "server/live/live_patch.h"
#include "server/live/sender_clocks.h"
#include "server/live/timeline.h"
#include "server/live/turn_queue.h"
#include "server/midi/midi_inbox.h"

namespace polebank::server {

/// What a dispatcher knows of the server around it.
struct ServerContext {
  Responder::Send send;
  /// Whether this round has taken long enough. What is left then waits for the next.
  std::function<bool()> isOverdue = [] { return false; };
  std::function<void(StatsReply&)> addStats = [](StatsReply&) {};
  int port = 0;
  bool mayQuitRemotely = false;
  PatchFolder patches = {};
  bool followsClocks = false;
  io::SampleFolders samples = {};
  std::string fileRoot = {};  ///< if given, scsynth's commands may name no file outside it
};

/// Decides when each message is carried out. It runs on the control thread and owns
/// no socket and no clock: packets and the time are handed to it.
class Dispatcher : private protocol::Host {
 public:
  /// The engine and the audio thread must outlive it. `score` starts at frame 0.
  Dispatcher(Engine& engine, AudioThread& audio, DeviceFormat device, protocol::Score score,
             protocol::Timetag now, ServerContext context);

  /// Call it before each round of packets, with the time by both clocks.
  void beginRound(protocol::Timetag wall, double steady);

  void receive(std::string_view packet, const protocol::Peer& sender);

  void receiveMidi(const MidiArrival& arrival);

  /// Hands the round's work to the audio thread, and sends the answers that are ready.
  void endRound();

  /// For a peer whose connection has ended.
  void forget(const protocol::Peer& peer) { router_.forget(peer); }

  /// Whether earlier messages of `sender` are still waiting their turn.
  [[nodiscard]] bool isBehindWith(const protocol::Peer& sender) const {
    return backlog_.holds(sender);
  }

  /// Whether something waits that needs rounds at short intervals, or another one at once.
  [[nodiscard]] bool isBusy() const;
  [[nodiscard]] bool isBehind() const { return backlog_.isReady(); }

  /// Whether one of scsynth's asynchronous commands is not yet over.
  [[nodiscard]] bool isTakingTurns() const { return turns_.isBusy(); }

  /// Whether no voice has sounded, no value has moved and no message has come for a while.
  [[nodiscard]] bool isIdle() const { return now_ > lastActive_ + engine_.format().rate; }

  /// Fades the sound out, as /quit does.
  void stop();
  [[nodiscard]] bool isStopping() const { return silentFrom_.has_value(); }

  /// Whether the fade has been played, and the files that were asked for before it are written.
  [[nodiscard]] bool hasQuit() const {
    return silentFrom_ && now_ >= *silentFrom_ && !turns_.isBusy();
  }

  /// Cross-fades to `next`.
  void replacePatch(CheckedPatch next);

  /// If the rate differs the patch is built again, and nothing may be rendering meanwhile.
  void changeDevice(const DeviceFormat& device);

  [[nodiscard]] std::string dump() const { return router_.dump(); }

  [[nodiscard]] std::string state() const { return patch_.state(); }

  [[nodiscard]] protocol::scsynth::Definitions& definitions() {
    return router_.scsynth().definitions();
  }

  /// Goes up whenever the patch may have changed.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

  /// Of sound played so far.
  [[nodiscard]] double seconds() const { return patch_.secondsAt(now_); }

  /// Seconds from a MIDI key to its sound, as far as the device tells.
  [[nodiscard]] double latency() const;

  void setMaxLogins(int count) { router_.scsynth().setMaxLogins(count); }

  [[nodiscard]] ServerContext& context() { return context_; }

 private:
  // What the protocol asks of its host.
  void send(const protocol::Peer& peer, const protocol::Message& message) override {
    responder_.send(peer, message);
  }
  void sendWhenPlayed(const protocol::Peer& peer, const protocol::Message& message) override;
  void warn(const std::string& text) override { log_.warn(text); }
  void inform(const std::string& text) override { log_.inform(text); }
  [[nodiscard]] double audioLoad() const override { return audio_.load(); }
  [[nodiscard]] protocol::Message stats() const override;
  [[nodiscard]] bool isOurselves(const protocol::Peer& peer) const override;
  void dropScheduled(const Unwanted& isUnwanted) override;
  void save(const std::string& name, const protocol::Peer& sender) override;
  void load(const std::string& name, const protocol::Peer& sender) override;
  void listPatches(const protocol::Peer& sender) override;
  void quit(const protocol::Peer& sender) override;
  [[nodiscard]] bool isLive() const override { return true; }
  void inTurn(const protocol::Message& command, const protocol::Peer& sender,
              const Step& step) override;
  void offload(const SlowWork& work) override {
    turns_.offload(work, context_.samples, context_.fileRoot);
  }
  [[nodiscard]] Step holdTurnFor(const Step& next) override { return turns_.holdFor(next); }

  void admit(protocol::TimedMessage timed, const protocol::Peer& sender);
  void readFile(const protocol::NamedFile& file, protocol::TimedMessage timed,
                const protocol::Peer& sender);
  void playMidi(const MidiArrival& arrival);
  void dispatchDue();
  void playScoreUntil(Frame end);
  void catchUp();
  void perform(const protocol::Message& message, const protocol::Peer& sender, Frame frame,
               bool isOnSchedule);
  void postpone(const protocol::Peer& sender, const protocol::Message& message, Backlog::Work work);
  void fadeOut();
  [[nodiscard]] Frame ahead(double seconds) const;

  Engine& engine_;
  Controller& controller_;
  AudioThread& audio_;
  DeviceFormat device_;
  ServerContext context_;
  ThrottledLog log_;
  Responder responder_{context_.send, controller_, log_};
  EngineMonitor monitor_{engine_, audio_, log_};
  protocol::Router router_;
  LivePatch patch_;
  Timeline timeline_;
  Scheduler scheduler_;
  SenderClocks clocks_{[this](const std::string& text) { log_.warn(text); }};
  LateNotes lateNotes_{scheduler_};
  Backlog backlog_;
  DiskRequests disk_{backlog_, responder_, log_};
  TurnQueue turns_{responder_, [this] {
                     ++revision_;
                     controller_.seek(now_);
                   }};

  Frame now_ = 0;               ///< of this round's immediate messages
  protocol::Timetag wall_;      ///< at which this round began
  protocol::Timetag earliest_;  ///< the time of `now_`
  Frame lastActive_ = 0;
  std::uint64_t activeRevision_ = 0;
  Frame lastMidi_ = 0;
  bool isOnSchedule_ = false;  ///< the message in hand was timed
  int postponedDue_ = 0;       ///< in this round
  std::optional<Frame> silentFrom_;
  std::uint64_t revision_ = 0;
  std::int64_t received_ = 0;
  std::int64_t late_ = 0;
};

}  // namespace polebank::server
