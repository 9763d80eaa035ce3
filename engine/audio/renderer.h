#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/audio/link.h"
#include "engine/audio/output_limiter.h"
#include "engine/audio/render_plan.h"
#include "engine/audio/synth_bridge.h"
#include "engine/audio/tails.h"

namespace polebank {

/// The audio thread's half of the engine: it carries out orders at their frames and runs the plan.
/// Once built it never allocates, frees, locks, logs, throws or waits.
class Renderer {
 public:
  Renderer(const Format& format, Link& link);

  /// Fills `out` with the next frames, channels interleaved, within full scale. Even with no
  /// frames to fill it carries out the orders that are due. `in` has as many frames of
  /// `Format::inputs` channels, or none for silence.
  void render(std::span<float> out, std::span<const float> in = {}) noexcept;

  /// Between two calls of `render`: fades out the quietest `share` of all voices, but always leaves
  /// a few, since by then they are not what takes the time. A replaced patch that still rings goes
  /// first.
  void shed(double share) noexcept;

  /// The control thread may only point orders at them.
  [[nodiscard]] OutputLevels& levels() noexcept { return levels_; }

  [[nodiscard]] WorkerPool& workers() noexcept { return context_.workers; }

 private:
  struct Waiting {
    Order order;
    std::uint64_t arrival = 0;

    /// Puts the earliest on top of a heap; orders for one frame stay in sequence.
    bool operator<(const Waiting& other) const noexcept {
      return order.frame != other.order.frame ? order.frame > other.order.frame
                                              : arrival > other.arrival;
    }
  };

  void receive() noexcept;
  void obeyUpTo(Frame last) noexcept;
  void obey(Frame frame, const Order& order) noexcept;
  void actOnVoice(Frame frame, const order::ActOnVoice& act) noexcept;
  void renderUntil(Frame end) noexcept;
  void writeOut(Frame first, Frame end) noexcept;
  void review() noexcept;

  Link& link_;
  int channels_;
  RenderPlan renderPlan_;
  Master master_;
  RenderContext context_;
  DeviceMix mix_;
  Tails tails_;
  SynthBridge synths_;
  std::optional<OutputLimiter> limiter_;
  std::vector<Waiting> waiting_;  ///< a heap in its first `waitingCount_` places
  std::ptrdiff_t waitingCount_ = 0;
  std::uint64_t arrivals_ = 0;
  std::uint64_t fence_ = 0;
  Plan noPlan_;
  const Plan* plan_ = &noPlan_;
  OutputLevels levels_;
  Frame now_ = 0;
  Frame endOfBlock_ = 0;
  Frame lastOrder_ = 0;
  bool isIdle_ = false;
  float* out_ = nullptr;
};

}  // namespace polebank
