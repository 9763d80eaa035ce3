// The audio-thread half of a unit.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "engine/format.h"
#include "engine/simd/aligned_floats.h"
#include "engine/simd/signal.h"

namespace polebank {

inline constexpr int kMaxInputs = 16;
inline constexpr int kMaxOutputs = 8;

/// What is known about the voices of one pack, lane by lane.
struct alignas(kVectorAlignment) VoicePack {
  template <class T>
  using Lanes = std::array<T, kMaxLanes>;

  Lanes<float> key{};
  Lanes<float> velocity{};
  Lanes<float> velocitySlope{};   ///< by the frame, until it arrives there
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

struct Output {
  float* rows = nullptr;
  bool wanted = false;  ///< if not, there are no rows; a unit's only output always is
  bool steady = false;  ///< set by a kernel that wrote only the first row
};

/// One node's work for one pack of voices over up to kSliceFrames frames.
struct Run {
  int frames = 0;
  float time = 0;  ///< of the first frame, counted from the last review of the voices
  std::array<Signal, kMaxInputs> in;
  std::array<Output, kMaxOutputs> out;
  float* state = nullptr;  ///< the kernel's rows for this pack; all zero when a note starts
  const VoicePack* voices = nullptr;
};

class Kernel {
 public:
  struct Traits {
    int stateRows = 0;
    Frame silence = 0;  ///< how long it can be silent and still hold sound, as a delay line can
    std::optional<int> releasingRow = std::nullopt;  ///< non-zero while an envelope is falling
    bool isPersonal = false;  ///< it has memory or a seed of its own, so it can play no other node
    int spareRows = 0;  ///< the last rows of state, if it seldom needs them; see `usesSpareRows`
  };

  explicit Kernel(Traits traits) : traits_(traits) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  /// Audio thread. Must not allocate, free, lock or block. Helper threads may be running other
  /// packs at the same time, so it may write nothing but what belongs to the voices of this one.
  virtual void process(Run& run) noexcept = 0;

  /// Two packs over the same frames. A kernel in which each frame has to wait for the one before
  /// can take them in turn, and so give the processor something to do meanwhile.
  virtual void processTwo(Run& first, Run& second) noexcept {
    process(first);
    process(second);
  }

  /// Whether `process` would touch them. Only the rows before them may be looked at to decide.
  [[nodiscard]] virtual bool usesSpareRows(const Run& /*run*/) const noexcept { return true; }

  [[nodiscard]] const Traits& traits() const noexcept { return traits_; }

 private:
  Traits traits_;
};

}  // namespace polebank
