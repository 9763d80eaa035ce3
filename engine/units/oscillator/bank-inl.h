// Band-limits a trace with Schouten's bank of damped oscillators; engine/dsp/bank_design.h has the
// mathematics. Unlike a windowed sinc it needs no look-ahead, and any number of edges can ring in
// it at once.
#if defined(POLEBANK_UNITS_OSCILLATOR_BANK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_BANK_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_BANK_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_BANK_INL_H
#endif

#include "engine/dsp/bank_design.h"
#include "engine/units/oscillator/tracer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// The number of pairs is a template argument so that the whole bank can live in registers.
template <int kPairs>
class Bank {
 public:
  static void run(const BankDesign& design, const Trace& trace, float* state, int frames,
                  float* out) {
    Bank bank(design, state);
    Kicks kicks(design, trace.edges);
    const Edge* edge = trace.edges.begin();
    const Edge* const lastEdge = trace.edges.end();
    const float* values = trace.values.data();
    const int bentFrames = trace.bentFrames;
    for (int i = 0; i < frames; ++i) {
      if (i >= bentFrames) {
        const int nextEdge = edge != lastEdge ? edge->frame : frames;
#pragma GCC unroll 2
        for (; i < nextEdge; ++i) {
          bank.decay();
          store(load(values, i) + bank.ringing(), out, i);
        }
        if (i == frames) break;
      } else {
        bank.bend(load(trace.bends.data(), i));
      }
      bank.decay();
      for (; edge != lastEdge && edge->frame == i; ++edge) bank.kick(kicks.of(edge), edge->amount);
      store(load(values, i) + bank.ringing(), out, i);
    }
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) store(bank.states_[s], state, s);
  }

 private:
  static constexpr int kStates = 2 * kPairs + 1;

  /// What an edge adds to each state. Working that out is most of the bank's cost, and an edge is
  /// seldom in more than one lane, so it is done at once for as many edges as have no lane in
  /// common.
  class Kicks {
   public:
    HWY_INLINE Kicks(const BankDesign& design, const Edges& edges)
        : design_(design), known_(edges.begin()), end_(edges.end()) {}

    /// Edges must be asked for in order.
    HWY_INLINE const std::array<Vec, kStates>& of(const Edge* edge) {
      if (edge == known_) workOutMore();
      return kicks_;
    }

   private:
    HWY_INLINE void workOutMore() {
      const EdgeKind kind = known_->kind;
      Mask taken = known_->amount != zero();
      Vec age = known_->age;
      for (++known_; known_ != end_ && known_->kind == kind; ++known_) {
        const Mask lanes = known_->amount != zero();
        if (any(hn::And(taken, lanes))) break;
        taken = hn::Or(taken, lanes);
        age = hn::IfThenElse(lanes, known_->age, age);
      }
      const auto& polynomials = design_.kicks[static_cast<std::size_t>(kind)];
      for (int s = 0; s < kStates; ++s) kicks_[s] = evaluate(polynomials[s], age - splat(0.5F));
    }

    std::array<Vec, kStates> kicks_{};
    const BankDesign& design_;
    const Edge* known_;  ///< the first edge that `kicks_` does not cover
    const Edge* end_;
  };

  HWY_INLINE Bank(const BankDesign& design, const float* state) : design_(design) {
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) {
      states_[s] = load(state, s);
      decay_[s] = splat(design.decay[s]);
    }
  }

  HWY_INLINE void bend(Vec amount) {
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) {
      states_[s] = hn::MulAdd(amount, splat(design_.bendOnFrame[s]), states_[s]);
    }
  }

  /// One frame of free oscillation.
  HWY_INLINE void decay() {
    states_[0] = states_[0] * decay_[0];
#pragma GCC unroll 8
    for (int s = 1; s < kStates; s += 2) {
      const Vec next = hn::MulAdd(states_[s], decay_[s], states_[s + 1] * decay_[s + 1]);
      states_[s + 1] = states_[s];
      states_[s] = next;
    }
  }

  HWY_INLINE void kick(const std::array<Vec, kStates>& kicks, Vec amount) {
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) states_[s] = hn::MulAdd(amount, kicks[s], states_[s]);
  }

  [[nodiscard]] HWY_INLINE Vec ringing() const {
    Vec sum = states_[0];
#pragma GCC unroll 8
    for (int s = 1; s < kStates; s += 2) sum = sum + states_[s];
    return sum;
  }

  std::array<Vec, kStates> states_;
  std::array<Vec, kStates> decay_;
  const BankDesign& design_;
};

using BankFunction = decltype(&Bank<BankDesign::kMinPairs>::run);

template <int kPairs = BankDesign::kMinPairs>
BankFunction bankWith(int pairs) {
  if constexpr (kPairs < BankDesign::kMaxPairs) {
    if (pairs > kPairs) return bankWith<kPairs + 1>(pairs);
  }
  return Bank<kPairs>::run;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
