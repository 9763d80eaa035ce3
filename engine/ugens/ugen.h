// The audio-thread half of one of SuperCollider's unit generators. docs/synthdefs.md says how to
// add one.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/simd/signal.h"
#include "engine/ugens/synth_lanes.h"
#include "engine/ugens/world.h"

namespace polebank {

/// Numbered as in a SynthDef's file.
enum class Rate : std::uint8_t { kScalar, kControl, kAudio, kDemand };

/// What a demand-rate UGen gives when it has no more.
inline constexpr float kEndOfStream = std::numeric_limits<float>::quiet_NaN();

class Ugen;
struct UgenStep;

/// An output or a constant. It is steady, as a Signal is, unless it is at audio rate and moves.
struct Wire {
  float* rows = nullptr;
  std::ptrdiff_t stride = 0;
  const UgenStep* source = nullptr;
};

/// One UGen of a compiled SynthDef.
struct UgenStep {
  const Ugen* ugen = nullptr;
  const Wire* const* inputs = nullptr;
  Wire* outputs = nullptr;
  int inputCount = 0;
  int outputCount = 0;
  int firstFloat = 0;  ///< of its state, in a pack's
  int memory = 0;      ///< its place among those that have some
  int frames = 1;      ///< in a slice
  Rate rate = Rate::kControl;
};

/// The playing of some lanes of one pack for one slice.
struct PackPass {
  World& world;
  BufferTable buffers;
  SynthLanes& synths;
  float* state;
  int width;  ///< lanes in a row
  LaneSet active;
  int pullsLeft = 1 << 16;  ///< so that no demand-rate UGen can loop for ever
};

/// One UGen's part of a pass. Each lane is a Synth. The rows of state and output may be written in
/// all lanes, since the player keeps only those that are active, but what belongs to a lane
/// elsewhere may be touched only for `active()` ones.
class UgenRun {
 public:
  UgenRun(const UgenStep& own, PackPass& whole, int count) noexcept
      : step(own), pass(whole), state(whole.state + own.firstFloat), frames(count) {}

  [[nodiscard]] Signal in(int input) const noexcept {
    return {step.inputs[input]->rows, step.inputs[input]->stride};
  }

  /// Rows for all the frames of an output. They are never those of an input.
  [[nodiscard]] float* moving(int output = 0) const noexcept {
    step.outputs[output].stride = frames > 1 ? pass.width : 0;
    return step.outputs[output].rows;
  }

  /// One row, which stands for them all.
  [[nodiscard]] float* steady(int output = 0) const noexcept {
    step.outputs[output].stride = 0;
    return step.outputs[output].rows;
  }

  // For work that is done lane by lane, in `for (const int lane : run.active())`.

  [[nodiscard]] BitsIn active() const noexcept { return {pass.active}; }

  /// Without those that have been freed and only fade out, which must leave no trace but sound.
  [[nodiscard]] BitsIn living() const noexcept { return {pass.active & pass.synths.living}; }

  [[nodiscard]] float value(int input, int lane, int frame = 0) const noexcept {
    return in(input).row(frame)[lane];
  }
  [[nodiscard]] float& stateAt(int row, int lane) const noexcept {
    return state[row * pass.width + lane];
  }

  /// As many floats as `floatsNeeded` asked for. They start at zero, and are aligned for vectors.
  [[nodiscard]] std::span<float> memory(int lane) const noexcept {
    return pass.synths.memory[lane][step.memory];
  }

  /// The next value of a demand-rate input, or else the input's value.
  [[nodiscard]] float pull(int input, int lane, int frame = 0) const noexcept;
  void reset(int input, int lane) const noexcept;

  /// The row that is not 0 once the UGen at that input is done. Null if it never says.
  [[nodiscard]] const float* doneFlags(int input) const noexcept;

  /// Carries out one of SuperCollider's done actions, after this slice.
  void finish(int lane, float doneAction) const noexcept;

  void tell(int lane, SynthNews::Kind kind, int number, std::string_view text = {},
            std::span<const float> values = {}) const noexcept;

  const UgenStep& step;
  PackPass& pass;
  float* state;  ///< its own rows, which are all zero before `start`
  int frames;    ///< a slice at audio rate, and 1 at the other rates and in `start`
};

/// How a UGen bears on the order in which Synths must run.
struct BusAccess {
  enum class Space : std::uint8_t { kAudio, kControl, kBuffers };
  enum class Kind : std::uint8_t { kRead, kAdd, kReplace };

  Space space;
  Kind kind;
  int input = 0;  ///< that gives the number of the first bus, or of the buffer
  int count = 1;
};

/// One object plays all the Synths of a SynthDef, so it keeps nothing but constants in members.
///
/// Control rate is the same code as audio rate: it runs for one frame a slice, and is told a sample
/// rate that is so much lower.
class Ugen {
 public:
  struct Traits {
    int stateRows = 0;

    /// Where one of these is at control rate and the UGen at audio rate, the UGen gets a straight
    /// line from the last value to the new one. One bit for each input.
    std::uint32_t rampedInputs = 0;

    bool hasEffect = false;    ///< so it runs even if nothing uses its outputs
    bool hasDoneFlag = false;  ///< in its first row of state
    bool hasMemory = false;
    std::vector<int> sizeInputs = {};  ///< on which `floatsNeeded` depends

    /// UGens of one rate that give the same name here have the same rows of state.
    std::string_view sharedState = {};

    std::optional<BusAccess> access = {};
  };

  explicit Ugen(Traits traits) : traits_(std::move(traits)) {}
  Ugen(const Ugen&) = delete;
  Ugen& operator=(const Ugen&) = delete;
  virtual ~Ugen() = default;

  // These four run on the audio thread. None may allocate, free, lock or block, or leave its memory
  // whatever its inputs are, NaN included.

  /// Before a Synth's first slice, with its inputs' first values. It sets up the state, and gives
  /// its own first values. At scalar rate this is all that ever happens.
  virtual void start(UgenRun& run) const noexcept { process(run); }

  /// Writes every output.
  virtual void process(UgenRun& run) const noexcept = 0;

  /// At demand rate these are called in place of `process`.
  virtual float pull(UgenRun& /*run*/, int /*lane*/, int /*frame*/) const noexcept { return 0; }
  virtual void reset(UgenRun& /*run*/, int /*lane*/) const noexcept {}

  /// Control thread, for each new Synth, with the first values of `Traits::sizeInputs`. They may be
  /// anything, and where they come from a bus, `start` may yet see others. Throws a Refusal.
  [[nodiscard]] virtual double floatsNeeded(std::span<const float> /*sizes*/) const { return 0; }

  [[nodiscard]] const Traits& traits() const noexcept { return traits_; }

 protected:
  /// For a `start` that gives the first frame, and yet does not move on.
  void peek(UgenRun& run) const noexcept;

 private:
  Traits traits_;
};

}  // namespace polebank
