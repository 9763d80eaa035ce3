#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>

#include "protocol/interpreter.h"
#include "protocol/score_player.h"
#include "server/audio/audio_thread.h"
#include "server/live/scheduler.h"
#include "server/live/throttled_log.h"
#include "server/live/timeline.h"

namespace polebank {

using SendMessage = std::function<void(const Peer&, const Message&)>;

/// Decides when each message is carried out, and answers it. It runs on the control thread and owns
/// no socket and no clock: packets and the time are handed to it.
class Dispatcher : private Host {
 public:
  /// All of these must outlive it. `score` starts at frame 0.
  Dispatcher(Engine& engine, AudioThread& audio, const DeviceFormat& device, const Score& score,
             Timetag now, SendMessage send);

  /// Call it before each round of packets, with the time by both clocks.
  void beginRound(Timetag wall, double steady);
  void receive(std::string_view packet, const Peer& sender);
  /// MIDI that came in at `time` on the steady clock. With no `event`, the port has gone.
  void receiveMidi(std::optional<midi::Event> event, int port, double time);
  /// Hands the round's work to the audio thread, and sends the answers that are ready.
  void endRound();

  /// For a peer whose connection has ended.
  void forget(const Peer& peer) { interpreter_.forget(peer); }

  /// Lets other machines send /quit.
  void allowRemoteQuit() { mayQuitRemotely_ = true; }

  /// Whether something waits that needs rounds at short intervals.
  [[nodiscard]] bool isBusy() const;

  /// Fades the sound out, as /quit does.
  void stop();
  /// Whether the fade has been played.
  [[nodiscard]] bool hasQuit() const;

 private:
  struct Deferred {
    std::uint64_t fence;
    Peer peer;
    Message message;
  };

  void send(const Peer& peer, const Message& message) override;
  void sendWhenPlayed(const Peer& peer, const Message& message) override;
  void inform(const std::string& text) override { log_.inform(text); }
  [[nodiscard]] double load() const override { return audio_.load(); }
  [[nodiscard]] Message stats() const override;
  void dropScheduled(const Unwanted& isUnwanted) override;
  void quit(const Peer& sender) override;

  void dispatchDue();
  void perform(const Message& message, const Peer& sender);
  void fail(const Peer& sender, const std::string& address, const std::string& reason);
  void fadeOut();

  Engine& engine_;
  Controller& controller_;
  AudioThread& audio_;
  DeviceFormat device_;
  SendMessage send_;
  Frame lookahead_;
  Frame midiLatency_;
  ThrottledLog log_;
  Interpreter interpreter_;
  ScorePlayer score_;
  Timeline timeline_;
  Scheduler scheduler_;
  std::deque<Deferred> deferred_;

  Frame now_ = 0;  ///< of this round's immediate messages
  Frame lastMidi_ = 0;
  bool isOnSchedule_ = false;  ///< the message in hand was timed
  bool mayQuitRemotely_ = false;
  std::optional<Frame> silentFrom_;
  std::int64_t received_ = 0;
  std::int64_t late_ = 0;
  std::int64_t refused_ = 0;
};

}  // namespace polebank
