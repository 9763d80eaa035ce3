#if defined(POLEBANK_UGENS_OPERATORS_OPERATOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_OPERATORS_OPERATOR_INL_H
#undef POLEBANK_UGENS_OPERATORS_OPERATOR_INL_H
#else
#define POLEBANK_UGENS_OPERATORS_OPERATOR_INL_H
#endif

#include <array>
#include <cmath>
#include <tuple>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A function of one or two signals, at any rate.
class Operator : public Ugen {
 public:
  void start(UgenRun& run) const noexcept override {
    process(run);
    // scsynth's unary operators use up a stream's first value, and sequences are written for that.
    if (run.step.rate != Rate::kDemand || operands_ > 1) return;
    for (const int lane : run.active()) std::ignore = run.pull(0, lane);
  }

  void process(UgenRun& run) const noexcept override {
    const Signal a = run.in(0);
    const Signal b = run.in(operands_ - 1);
    const bool isSteady = !isRandom_ && allSteady(a, b);
    apply(run, a, b, isSteady ? 1 : run.frames, isSteady ? run.steady() : run.moving());
  }

  float pull(UgenRun& run, int lane, int frame) const noexcept override {
    const float a = run.pull(0, lane, frame);
    const float b = operands_ > 1 ? run.pull(1, lane, frame) : a;
    if (std::isnan(a) || std::isnan(b)) return kEndOfStream;
    alignas(kVectorAlignment) std::array<float, 3 * kLanes> rows;
    store(splat(a), rows.data(), 0);
    store(splat(b), rows.data(), 1);
    apply(run, {rows.data(), 0}, {rows.data() + kLanes, 0}, 1, rows.data() + 2 * kLanes);
    return rows[2 * kLanes + lane];
  }

  void reset(UgenRun& run, int lane) const noexcept override {
    for (int i = 0; i < operands_; ++i) run.reset(i, lane);
  }

 protected:
  Operator(const UgenSetup& setup, int operands, bool isRandom)
      : Ugen({.stateRows = isRandom ? 1 : 0, .rampedInputs = operands > 1 ? 0b11U : 0}),
        operands_(operands),
        isRandom_(isRandom),
        seed_(setup.seed) {}

  /// The next number from 0 to 1, for one that is random.
  [[nodiscard]] HWY_NOINLINE Vec draw(const UgenRun& run) const {
    const Words count = loadWords(run.state, 0);
    storeWords(count + hn::Set(kWords, 1), run.state, 0);
    return hn::MulAdd(randomAt(streamsOf(run, seed_), count), splat(0.5F), splat(0.5F));
  }

 private:
  virtual void apply(const UgenRun& run, Signal a, Signal b, int frames,
                     float* out) const noexcept = 0;

  int operands_;
  bool isRandom_;
  std::uint32_t seed_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
