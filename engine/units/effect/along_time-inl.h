// For effects that mostly have one voice, in /main. They take their voices one by one, and fill
// their vectors with frames.
#if defined(POLEBANK_UNITS_EFFECT_ALONG_TIME_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_EFFECT_ALONG_TIME_INL_H
#undef POLEBANK_UNITS_EFFECT_ALONG_TIME_INL_H
#else
#define POLEBANK_UNITS_EFFECT_ALONG_TIME_INL_H
#endif

#include <algorithm>
#include <array>
#include <bit>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A vector's frames, one by one.
struct alignas(kVectorAlignment) Frames : std::array<float, kLanes> {
  HWY_INLINE explicit Frames(Vec frames) { store(frames, data()); }
};

/// One lane of a signal. Past the end of the run its last frame goes on.
class Column {
 public:
  HWY_INLINE Column(Signal signal, int lane, int frames) : stride_(signal.steady() ? 0 : 1) {
    const int count = signal.steady() ? 1 : frames;
    for (int i = 0; i < count; ++i) samples_[i] = signal.row(i)[lane];
    hn::StoreU(splat(samples_[count - 1]), kFloats, &samples_[count - 1]);
  }

  [[nodiscard]] HWY_INLINE float at(int frame) const { return samples_[frame * stride_]; }

  [[nodiscard]] HWY_INLINE Vec from(int frame) const {
    return hn::LoadU(kFloats, &samples_[frame * stride_]);
  }

  /// Held within `range`. Even a NaN comes out there, so it can be used to find a place in memory.
  [[nodiscard]] HWY_INLINE Vec from(int frame, Range range) const {
    const Vec values = from(frame);
    return hn::IfThenElse(values > splat(range.low), hn::Min(values, splat(range.high)),
                          splat(range.low));
  }

  [[nodiscard]] HWY_INLINE float at(int frame, Range range) const {
    return at(frame) > range.low ? std::min(at(frame), range.high) : range.low;
  }

 private:
  int stride_;
  std::array<float, kSliceFrames + kLanes> samples_;
};

/// One voice's part of a run.
class VoiceRun {
 public:
  /// A voice's state is a plain struct, which is kept down its lane of the rows.
  template <class State>
  static constexpr int kRowsOf = sizeof(State) / sizeof(float);

  VoiceRun(Run& run, int lane) : run_(&run), lane_(lane) {}

  [[nodiscard]] int frames() const { return run_->frames; }

  [[nodiscard]] HWY_NOINLINE Column input(int port) const {
    return {run_->in[port], lane_, run_->frames};
  }

  /// Gives out the first `count` of `values`, from the frame `first` on.
  HWY_INLINE void give(int port, int first, int count, Vec values) const {
    if (!run_->out[port].wanted) return;
    const Frames frames(values);
    float* const samples = run_->out[port].rows + first * kLanes + lane_;
    for (int i = 0; i < count; ++i) samples[i * kLanes] = frames[i];
  }

  template <class State>
  [[nodiscard]] State state() const {
    std::array<float, kRowsOf<State>> floats;
    for (int row = 0; row < kRowsOf<State>; ++row) floats[row] = run_->state[row * kLanes + lane_];
    return std::bit_cast<State>(floats);
  }

  template <class State>
  void save(const State& state) const {
    const auto floats = std::bit_cast<std::array<float, kRowsOf<State>>>(state);
    for (int row = 0; row < kRowsOf<State>; ++row) run_->state[row * kLanes + lane_] = floats[row];
  }

 private:
  Run* run_;
  int lane_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
