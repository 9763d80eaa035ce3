// Keeps violent modulation from pumping up a filter that has a delay in its loop.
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

/// Some models are stable at every cutoff, and yet gain energy from one that swings to and fro, as
/// a child's swing does. The gain grows with the speed of that swinging, and the loss falls with Q,
/// so this holds Q down to where the loss is the greater. A sweep or a jump goes one way, and is
/// free.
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
    Vec mean = load(run.state, kMeanRow);
    Vec held = zero();
    const auto follow = [](Vec& average, Vec value) {
      average = hn::MulAdd(value - average, splat(kFollowing), average);
    };
    for (int i = 0; i < run.frames; ++i) {
      const Vec frequency = clamp(load(hertz, i) * splat(period_), kLowest, ladder::kHighestCutoff);
      const Vec change = hn::IfThenElseZero(last > zero(), frequency - last);
      mean = hn::IfThenElse(last > zero(), mean, frequency);
      last = frequency;
      follow(mean, frequency);
      follow(rising, hn::Max(change, zero()));
      follow(falling, hn::Max(hn::Neg(change), zero()));
      const Vec q = load(run.in[ports_.q], i);
      const Vec swing = hn::Min(rising, falling);
      const Vec allowed = splat(kMostQTimesSwing) * mean;
      const Mask pumps = q * swing > allowed;
      store(hn::IfThenElse(pumps, allowed / swing, q), rows[1].data(), i);
      held = held + oneIf(pumps);
    }
    store(mean, run.state, kMeanRow);
    store(last, run.state, kLastRow);
    store(rising, run.state, kRisingRow);
    store(falling, run.state, kFallingRow);

    Run inner = innerRun(run);
    if (any(held > zero())) inner.in[ports_.q] = {rows[1].data(), kLanes};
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
  enum StateRow : std::uint8_t { kLastRow, kMeanRow, kRisingRow, kFallingRow, kFilterRows };

  static constexpr float kFollowing = 1.0F / 128;
  static constexpr float kLowest = 1e-6F;  ///< so that 0 can mean that there was no last frame
  static constexpr float kMostQTimesSwing = 0.3F;  ///< as a share of the cutoff in each frame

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
