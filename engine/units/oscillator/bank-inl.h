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
    const Edge* edge = trace.edges.begin();
    const Edge* const lastEdge = trace.edges.end();
    const bool hasBends = trace.hasBends;
    for (int i = 0; i < frames; ++i) {
      if (hasBends) bank.bend(load(trace.bends.data(), i));
      bank.decay();
      for (; edge != lastEdge && edge->frame == i; ++edge) bank.kick(*edge);
      store(load(trace.values.data(), i) + bank.ringing(), out, i);
    }
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) store(bank.states_[s], state, s);
  }

 private:
  static constexpr int kStates = 2 * kPairs + 1;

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

  /// One frame of free oscillation: a complex multiplication for each pair (equation 5).
  HWY_INLINE void decay() {
    states_[0] = states_[0] * decay_[0];
#pragma GCC unroll 8
    for (int s = 1; s < kStates; s += 2) {
      const Vec real = states_[s];
      const Vec imaginary = states_[s + 1];
      states_[s] = hn::MulSub(real, decay_[s], imaginary * decay_[s + 1]);
      states_[s + 1] = hn::MulAdd(real, decay_[s + 1], imaginary * decay_[s]);
    }
  }

  HWY_INLINE void kick(const Edge& edge) {
    const auto& kicks = design_.kicks[static_cast<std::size_t>(edge.kind)];
    const Vec x = edge.age - splat(0.5F);
#pragma GCC unroll 16
    for (int s = 0; s < kStates; ++s) {
      states_[s] = hn::MulAdd(edge.amount, evaluate(kicks[s], x), states_[s]);
    }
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
