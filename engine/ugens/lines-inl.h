// Between a signal's rows and each Synth's own samples in a line, as a bus or a delay has them.
#if defined(POLEBANK_UGENS_LINES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_LINES_INL_H
#undef POLEBANK_UGENS_LINES_INL_H
#else
#define POLEBANK_UGENS_LINES_INL_H
#endif

#include "engine/simd/transpose-inl.h"
#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A slice for each lane. Left unset, as Rows are.
struct alignas(kVectorAlignment) Lines {
  std::array<float, kSliceFrames * kLanes> floats;

  float* operator[](int lane) { return floats.data() + lane * kSliceFrames; }
};

/// A whole slice of `signal`.
inline HWY_NOINLINE void toLines(Signal signal, Lines& lines) {
  for (int frame = 0; frame < kSliceFrames; frame += kLanes) {
    Square square;
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) square[i] = load(signal, frame + i);
    transposeSquare(square);
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) store(square[lane], lines[lane] + frame);
  }
}

/// `lines` has a whole slice for every lane, which need not be aligned.
inline HWY_NOINLINE void toRows(const std::array<const float*, kLanes>& lines, float* rows) {
  for (int frame = 0; frame < kSliceFrames; frame += kLanes) {
    Square square;
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
      square[lane] = hn::LoadU(kFloats, lines[lane] + frame);
    }
    transposeSquare(square);
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) store(square[i], rows, frame + i);
  }
}

HWY_INLINE void toRows(Lines& lines, float* rows) {
  std::array<const float*, kLanes> starts{};
  for (int lane = 0; lane < kLanes; ++lane) starts[lane] = lines[lane];
  toRows(starts, rows);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
