// Patches that have been replaced, and ring on beside the one that plays.
#pragma once

#include <atomic>

#include "engine/audio/link.h"
#include "engine/audio/render_plan.h"

namespace polebank {

/// How long one patch takes to give way to the next.
inline constexpr double kCrossFadeSeconds = 0.05;

/// The control thread sets `plan`, and keeps it and its patch alive until `isOver`. The rest is the
/// audio thread's.
struct Tail {
  const Plan* plan = nullptr;
  std::atomic<bool> isOver = false;
  Ramp gain{1};
  Frame heard = 0;
  Tail* older = nullptr;
};

/// Plays each tail until it is silent, or has had its time.
class Tails {
 public:
  static constexpr double kRingSeconds = 8;  ///< at full level
  static constexpr double kDyingSeconds = 2;
  static constexpr int kMostRinging = 2;  ///< each costs as much as it did while it was the patch

  explicit Tails(const Format& format);

  /// Releases the notes of `tail`, and lets it ring from `frame` on.
  void add(Frame frame, Tail& tail, int rate) noexcept;

  /// Fades all of them out within that many frames. Returns whether any would have taken longer.
  bool fadeOut(Frame frame, Frame frames) noexcept { return fadeOutFrom(newest_, frame, frames); }

  void addTo(DeviceMix& mix, Frame first, Frame end, RenderContext& context) noexcept;

  [[nodiscard]] bool isEmpty() const noexcept { return newest_ == nullptr; }

  /// At each review of the voices. Lets go of the tails that are over.
  void review(Frame frame, Link& link) noexcept;

 private:
  static bool fadeOutFrom(Tail* newest, Frame frame, Frame frames) noexcept;
  [[nodiscard]] bool hasEnded(const Tail& tail, Frame frame) const noexcept;

  Format format_;
  RenderPlan renderPlan_;
  DeviceMix own_;
  Tail* newest_ = nullptr;
};

}  // namespace polebank
