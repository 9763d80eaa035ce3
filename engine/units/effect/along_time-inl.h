// For effects that mostly have one voice, in /main. They take their voices one by one, and fill
// their vectors with frames. They share no lanes, so a run of theirs has one segment.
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

/// One voice's part of a run. Its `State` is a plain struct, which is kept in the voice's lane.
template <class State>
class VoiceRun {
 public:
  static constexpr int kStateRows = sizeof(State) / sizeof(float);

  /// Calls `play` with each voice that sounds. The lanes of the others are left silent.
  template <class Function>
  HWY_INLINE static void forEach(Run& run, Function play) {
    for (const Output& output : run.out) {
      if (output.wanted) std::fill_n(output.rows, run.frames * kLanes, 0.0F);
    }
    const Segment& segment = run.segments.front();
    for (int i = 0; i < segment.count; ++i) {
      if (segment.voices->startsAt[i] > run.time) continue;
      play(VoiceRun(run, segment.first + i, segment.voices->slot[i]));
    }
  }

  [[nodiscard]] int frames() const { return run_->frames; }
  [[nodiscard]] int slot() const { return slot_; }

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

  [[nodiscard]] State state() const {
    std::array<float, kStateRows> floats;
    for (int row = 0; row < kStateRows; ++row) floats[row] = run_->state[row * kLanes + lane_];
    return std::bit_cast<State>(floats);
  }

  void save(const State& state) const {
    const auto floats = std::bit_cast<std::array<float, kStateRows>>(state);
    for (int row = 0; row < kStateRows; ++row) run_->state[row * kLanes + lane_] = floats[row];
  }

 private:
  VoiceRun(Run& run, int lane, int slot) : run_(&run), lane_(lane), slot_(slot) {}

  Run* run_;
  int lane_;
  int slot_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
