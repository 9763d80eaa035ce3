// What nearly every UGen that works on vectors needs.
#if defined(POLEBANK_UGENS_UGEN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_UGEN_INL_H
#undef POLEBANK_UGENS_UGEN_INL_H
#else
#define POLEBANK_UGENS_UGEN_INL_H
#endif

#include "engine/simd/random-inl.h"
#include "engine/ugens/ugen_type.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

HWY_INLINE Mask maskOf(LaneSet lanes) {
  alignas(kVectorAlignment) static constexpr auto kBits = [] {
    SynthLanes::Lanes<std::uint32_t> bits{};
    for (std::size_t lane = 0; lane < bits.size(); ++lane) bits[lane] = bitFor(lane);
    return bits;
  }();
  return hn::RebindMask(kFloats,
                        hn::TestBit(hn::Set(kWords, lanes), hn::Load(kWords, kBits.data())));
}

HWY_INLINE LaneSet lanesOf(Mask mask) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(kFloats, mask, bits.data());
  return bits[0] | LaneSet{bits[1]} << 8U;
}

/// Whether it holds for any Synth that is being played. The other lanes may have anything in them,
/// and should not keep a UGen off its short cuts.
HWY_INLINE bool anyActive(const UgenRun& run, Mask mask) {
  return (lanesOf(mask) & run.pass.active) != 0;
}

/// An input's value at the start of the slice.
HWY_INLINE Vec first(const UgenRun& run, int input) {
  return load(run.in(input).rows);
}

/// Writes `function` of `inputs` to an output, which is steady if they all are.
template <class Function, class... Signals>
HWY_INLINE void mapTo(const UgenRun& run, int output, Function function, Signals... inputs) {
  const bool isSteady = allSteady(inputs...);
  float* const rows = isSteady ? run.steady(output) : run.moving(output);
  const int frames = isSteady ? 1 : run.frames;
  for (int i = 0; i < frames; ++i) store(function(load(inputs, i)...), rows, i);
}

/// Names a random sequence for each lane, for `randomAt`.
HWY_INLINE Words streamsOf(const UgenRun& run, std::uint32_t ugenSeed) {
  return streamOf(run.pass.synths.seeds.data(), ugenSeed);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
