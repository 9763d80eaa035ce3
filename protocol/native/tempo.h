// /tempo: the beat that clocks, steps, LFOs, delays and arpeggiators share. See docs/rhythm.md.
#pragma once

#include <cstdint>
#include <vector>

#include "protocol/native/clock_follower.h"
#include "protocol/native/verb.h"

namespace polebank::protocol::native {

inline constexpr const char* kTempoAddress = "/tempo";

struct TempoRequest {
  /// The first five in the order of their words.
  enum class Kind : std::uint8_t { kMidi, kStart, kStop, kContinue, kBeat, kBpm };

  Kind kind;
  double value = 0;  ///< the beat or the tempo
  Frame glide = 0;
};

const std::vector<Verb<TempoRequest>>& tempoVerbs();

/// Throws a Refusal unless it is within the limits.
double checkTempo(double bpm);

/// Sets the engine's transport, from messages or from a MIDI clock.
class Tempo {
 public:
  /// It must outlive this.
  explicit Tempo(Controller& controller) : controller_(controller) {}

  /// Whether it is "/get /tempo".
  static bool isQuestion(const Message& message);
  [[nodiscard]] Message answer() const;
  [[nodiscard]] bool followsMidi() const { return followsMidi_; }

  void carryOut(const TempoRequest& request);

  // What MIDI says. It is followed at all times, so that the beat is known when it is asked for.
  void hearTick(int port);
  void hear(const TempoRequest& request);

  /// For a new patch, whose beat 0 is now.
  void startOver();
  [[nodiscard]] std::vector<Message> dump() const;

 private:
  [[nodiscard]] Frame now() const;
  void set(const Transport& transport);
  void follow();

  Controller& controller_;
  ClockFollower follower_{controller_.format()};
  bool followsMidi_ = false;
};

}  // namespace polebank::protocol::native
