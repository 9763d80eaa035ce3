#pragma once

#include <cstdint>

#include "engine/transport.h"
#include "protocol/native/tick_timer.h"

namespace polebank::protocol::native {

inline constexpr double kSlowestBpm = 1;
inline constexpr double kFastestBpm = 1'000;

/// Turns the ticks of another machine's clock into a beat that moves evenly. Between a start and a
/// stop the beat never jumps: it is steered onto the ticks by leaning on the tempo. If they cease
/// it goes on as it was.
class ClockFollower {
 public:
  static constexpr int kTicksPerBeat = 24;
  /// After this long a clock counts as gone, and another sender's may take over.
  static constexpr double kLongestGapSeconds = 0.5;

  /// It must outlive this.
  explicit ClockFollower(const Format& format) : format_(format) {}

  void tick(Frame now, int sender);

  /// The beat goes on with the next tick. It does from the start, since some clocks send no more
  /// than ticks.
  void resume() { isPlaying_ = true; }
  void stop(Frame now);
  /// Says which beat the next tick is. The beat waits there for it.
  void locate(Frame now, double beat);

  /// The tempo to keep until the ticks tell one.
  void expect(Frame now, double bpm);

  [[nodiscard]] const Transport& transport() const { return transport_; }
  /// The clock's own, without the steering.
  [[nodiscard]] double bpm() const { return bpm_; }

 private:
  [[nodiscard]] bool isGone(Frame now) const;
  void steer(Frame now);

  const Format& format_;
  TickTimer timer_;
  Transport transport_{.isRunning = false};
  double bpm_ = Transport::kDefaultBpm;
  Frame lastTick_ = -kNever;
  std::int64_t nextTick_ = 0;  ///< counted from beat 0
  int sender_ = 0;
  bool isPlaying_ = true;
};

}  // namespace polebank::protocol::native
