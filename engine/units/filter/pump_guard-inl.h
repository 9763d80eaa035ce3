// Keeps violent modulation from pumping up a ladder that has a delay in its loop.
#if defined(POLEBANK_UNITS_FILTER_PUMP_GUARD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_PUMP_GUARD_INL_H
#undef POLEBANK_UNITS_FILTER_PUMP_GUARD_INL_H
#else
#define POLEBANK_UNITS_FILTER_PUMP_GUARD_INL_H
#endif

#include <memory>

#include "engine/dsp/ladder_design.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Some models are stable at every cutoff, and yet grow when it swings by kilohertz within a few
/// frames. No resonance could be heard then anyway, so this turns it down for as long as that goes
/// on. Sweeps, jumps and milder modulation reach the filter as they are.
class PumpGuard final : public Kernel {
 public:
  struct Ports {
    std::size_t cutoff;
    std::size_t pitch;
    std::size_t q;
  };

  PumpGuard(std::unique_ptr<Kernel> filter, Ports ports, int rate)
      : Kernel({.stateRows = kFilterRows + filter->traits().stateRows,
                .sharing = filter->traits().sharing}),
        filter_(std::move(filter)),
        ports_(ports),
        period_(1 / static_cast<float>(rate)) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[ports_.cutoff], run.in[ports_.pitch]);
    Vec last = load(run.state, kLastRow);
    Vec rising = load(run.state, kRisingRow);
    Vec falling = load(run.state, kFallingRow);
    Vec worst = zero();
    for (int i = 0; i < run.frames; ++i) {
      const Vec frequency = clamp(load(hertz, i) * splat(period_), 0, ladder::kHighestCutoff);
      rising = hn::MulAdd(hn::Max(frequency - last, zero()) - rising, splat(kFollowing), rising);
      falling = hn::MulAdd(hn::Max(last - frequency, zero()) - falling, splat(kFollowing), falling);
      last = frequency;
      const Vec excess =
          hn::Max(hn::Min(rising, falling) * splat(1 / kSafeSwing) - splat(1), zero());
      const Vec q = load(run.in[ports_.q], i);
      store(
          hn::IfThenElse(excess > zero(), hn::Min(q, splat(kQAtTwiceThat) / (excess * excess)), q),
          rows[1].data(), i);
      worst = hn::Max(worst, excess);
    }
    store(last, run.state, kLastRow);
    store(rising, run.state, kRisingRow);
    store(falling, run.state, kFallingRow);

    Run inner = innerRun(run);
    if (any(worst > zero())) inner.in[ports_.q] = {rows[1].data(), kLanes};
    filter_->process(inner);
    run.out = inner.out;
  }

  [[nodiscard]] int usualRows() const noexcept override {
    return kFilterRows + filter_->usualRows();
  }

  [[nodiscard]] int rowsNeededFor(const Run& run) const noexcept override {
    return kFilterRows + filter_->rowsNeededFor(innerRun(run));
  }

 private:
  enum StateRow : std::uint8_t { kLastRow, kRisingRow, kFallingRow, kFilterRows };

  static constexpr float kFollowing = 1.0F / 128;
  static constexpr float kSafeSwing = 0.002F;  ///< cycles a frame, each way, in each frame
  static constexpr float kQAtTwiceThat = 8;

  static Run innerRun(Run run) {
    run.state += kFilterRows * kLanes;
    return run;
  }

  std::unique_ptr<Kernel> filter_;
  Ports ports_;
  float period_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
