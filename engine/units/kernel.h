// The audio-thread half of a unit.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "engine/format.h"
#include "engine/simd/aligned_floats.h"
#include "engine/simd/signal.h"

namespace polebank {

class Kernel;

inline constexpr int kMaxInputs = 16;
inline constexpr int kMaxOutputs = 10;

/// What is known about the voices of one pack, lane by lane.
struct alignas(kVectorAlignment) VoicePack {
  template <class T>
  using Lanes = std::array<T, kMaxLanes>;

  Lanes<float> key{};
  Lanes<float> velocity{};
  Lanes<float> velocitySlope{};   ///< by the frame, until it arrives there
  Lanes<float> scatter{};         ///< 1 if its oscillators start at random phases, else 0
  Lanes<std::uint32_t> serial{};  ///< differs from note to note
  Lanes<std::int32_t> slot{};     ///< stays with a voice when it moves to another lane

  // Frames on the clock of `Run::time`. An empty lane starts in the far future.
  Lanes<float> startsAt{};
  Lanes<float> releasesAt{};
  Lanes<float> retriggersAt{};  ///< the gate is closed for this one frame
  Lanes<float> fadesAt{};
  Lanes<float> velocityArrivesAt{};

  // Written while rendering, for the next review of the voices.
  Lanes<float> peak{};
  Lanes<float> broken{};  ///< non-zero once a signal was not finite

  int count = 0;  ///< the lanes from here on are empty
};

/// The lanes of a run that one node has for one pack of its voices.
struct Segment {
  Kernel* kernel;  ///< the node's own, for its seed or its memory
  VoicePack* voices;
  int first;
  int count;
  int end;  ///< where the next begins; the last has the lanes that are left over too
};

struct Output {
  float* rows = nullptr;
  bool wanted = false;  ///< if not, there are no rows; a unit's only output always is
  bool steady = false;  ///< set by a kernel that wrote only the first row
  bool isCopy =
      false;  ///< set by a kernel that wrote nothing, as it is the same as the first output
};

/// A kernel's work over up to kSliceFrames frames. Each lane is one node of one voice, and the
/// nodes may be of different instruments. What a lane gives must not depend on the other lanes.
struct Run {
  int frames = 0;
  float time = 0;          ///< of the first frame, counted from the last review of the voices
  float* state = nullptr;  ///< the kernel's rows; a lane's are all zero when its note starts
  std::span<const Segment> segments;
  std::array<Signal, kMaxInputs> in;
  std::array<Output, kMaxOutputs> out;
};

class Kernel {
 public:
  /// Which other nodes of its unit it can play in its lanes.
  enum class Sharing : std::uint8_t {
    kSameSettings,
    kAnySettings,
    kSameOutputs,  ///< and settings, since it keeps state only for the outputs that are wanted
    kNone
  };

  struct Traits {
    int stateRows = 0;
    Frame silence = 0;  ///< how long it can be silent and still hold sound, as a delay line can
    std::optional<int> releasingRow = std::nullopt;  ///< non-zero while an envelope is falling
    Sharing sharing = Sharing::kSameSettings;
    bool delaysInput = false;  ///< its first input reaches no output at once; see `lookahead`
  };

  explicit Kernel(Traits traits) : traits_(traits) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  /// Audio thread. Must not allocate, free, lock or block. Helper threads may be running other
  /// voices at the same time, so it may write nothing but what belongs to those of this run.
  virtual void process(Run& run) noexcept = 0;

  /// Two runs over the same frames. A kernel in which each frame has to wait for the one before
  /// can take them in turn, and so give the processor something to do meanwhile.
  virtual void processTwo(Run& first, Run& second) noexcept {
    process(first);
    process(second);
  }

  /// A kernel that seldom needs its last rows of state can spare the renderer moving them. The
  /// rows before `usualRows` are there to decide by.
  [[nodiscard]] virtual int usualRows() const noexcept { return traits_.stateRows; }
  [[nodiscard]] virtual int rowsNeededFor(const Run& /*run*/) const noexcept {
    return traits_.stateRows;
  }

  // A kernel that `delaysInput` lets a cycle run several frames at a time. It is asked how many of
  // the run's frames it can give without its first input, at least 1. For that many at a time it is
  // processed with the input at 0, and then, once the cycle has come round, handed the real one.
  [[nodiscard]] virtual int lookahead(const Run& /*run*/) const noexcept { return 1; }
  virtual void absorb(Run& /*run*/) noexcept {}

  [[nodiscard]] const Traits& traits() const noexcept { return traits_; }

 private:
  Traits traits_;
};

}  // namespace polebank
