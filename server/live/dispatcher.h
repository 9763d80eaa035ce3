#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "protocol/request.h"
#include "protocol/score_player.h"
#include "server/audio/audio_thread.h"
#include "server/live/dump_pages.h"
#include "server/live/scheduler.h"
#include "server/live/subscribers.h"
#include "server/live/throttled_log.h"
#include "server/live/timeline.h"

namespace polebank {

/// Decides when each message is carried out, and answers it. It runs on the control thread and owns
/// no socket and no clock: packets and the time are handed to it.
class Dispatcher {
 public:
  /// All of these must outlive it. `score` starts at frame 0.
  Dispatcher(Engine& engine, AudioThread& audio, const DeviceFormat& device, const Score& score,
             Timetag now, SendMessage send);

  /// Call it before each round of packets, with the time by both clocks.
  void beginRound(Timetag wall, double steady);
  void receive(std::string_view packet, const Peer& sender);
  /// Hands the round's work to the audio thread, and sends the answers that are ready.
  void endRound();

  /// Whether something waits that needs rounds at short intervals.
  [[nodiscard]] bool isBusy() const;

  /// Fades the sound out, as /quit does.
  void quit();
  /// Whether the fade has been played.
  [[nodiscard]] bool hasQuit() const;

 private:
  struct PendingSync {
    std::uint64_t fence;
    Peer sender;
    std::vector<Argument> id;
  };

  void dispatchDue();
  void playScoreUntil(Frame end);
  void perform(const Message& message, const Peer& sender, bool isTimed);
  void fail(const Peer& sender, const std::string& address, const std::string& reason);
  void fadeOut();
  void dropScheduledNotes();
  [[nodiscard]] Message stats() const;

  Engine& engine_;
  Controller& controller_;
  AudioThread& audio_;
  DeviceFormat device_;
  SendMessage send_;
  Frame lookahead_;
  ThrottledLog log_;
  ScorePlayer score_;
  Timeline timeline_;
  Scheduler scheduler_;
  Subscribers subscribers_;
  DumpPages dump_;
  std::deque<PendingSync> syncs_;

  Frame now_ = 0;  ///< of this round's immediate messages
  Frame nextPublication_ = 0;
  std::optional<Frame> silentFrom_;
  std::int64_t received_ = 0;
  std::int64_t late_ = 0;
  std::int64_t refused_ = 0;
};

}  // namespace polebank
