// Which segment an envelope takes next. This is all that sets EnvGen, Linen and the lines apart.
#pragma once

#include <cstdint>
#include <memory>

#include "engine/ugens/envelopes/segment.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {

/// One Synth's envelope.
struct EnvelopeState {
  static constexpr float kOpen = 1;
  static constexpr float kShut = 0;
  static constexpr float kForced = -1;  ///< at -1 or below, a gate also gives a time of release

  float done;
  float gate;
  EnvelopeSegment segment;
  std::int32_t stage;
};

class Course {
 public:
  enum Variant : std::uint8_t { kEnvGen, kLinen, kLine, kXLine };

  static std::unique_ptr<const Course> make(const UgenSetup& setup);

  Course(const Course&) = delete;
  Course& operator=(const Course&) = delete;
  virtual ~Course() = default;

  /// Returns the first value.
  [[nodiscard]] float start(const UgenRun& run, int lane) const;

  /// Plays a run in which the gate changes or a segment ends, into that lane of `rows`.
  void play(const UgenRun& run, int lane, float* rows) const;

  /// Whether the first input is a gate that can change.
  [[nodiscard]] bool followsGate() const { return followsGate_; }

 protected:
  /// A frame on which something happens. A new segment moves from the frame after it.
  struct Turn {
    [[nodiscard]] float input(int index) const { return run.value(index, lane); }

    const UgenRun& run;
    int lane;
    EnvelopeState state;
    float level = 0;
    float gate = 0;
  };

  Course(const UgenSetup& setup, bool hasGate);

  /// As in scsynth, a time too long to count, such as `inf`, is no time at all.
  [[nodiscard]] int framesIn(double seconds, double rounding = 0) const;

  static void finish(Turn& turn, float doneAction);

 private:
  virtual void begin(Turn& turn) const = 0;
  virtual void arrive(Turn& turn) const = 0;

  /// The state has the new gate. Returns whether that has set the course anew.
  virtual bool changeGate(Turn& /*turn*/, float /*old*/) const { return false; }

  bool heedGate(Turn& turn, float gate) const;

  double rate_;
  bool hasGate_;
  bool followsGate_;
};

}  // namespace polebank
