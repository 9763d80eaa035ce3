// The UGens that use a buffer's samples as a table, whatever its channels.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "engine/ugens/buffers/buffer_ugen.h"
#include "engine/ugens/buffers/wavetable.h"

namespace polebank {
namespace {

using LookupTable = std::span<const float>;

/// So that a search fits a slice, even in a sound that was named by mistake.
constexpr std::size_t kMostSearched = 8'192;

std::int64_t wrappedIndex(std::int64_t index, std::int64_t count) {
  const std::int64_t rest = index % count;
  return rest < 0 ? rest + count : rest;
}

/// As `wholePart`, but a huge number stays huge.
std::int64_t indexOfNumber(float number) {
  return wholePart(std::clamp(number, -0x1p30F, 0x1p30F));
}

float clippedEntry(LookupTable table, float index, float /*octave*/) {
  return table[std::clamp<std::int64_t>(indexOfNumber(index), 0, std::ssize(table) - 1)];
}

float blendedEntry(LookupTable table, float index, float /*octave*/) {
  const std::int64_t last = std::ssize(table) - 1;
  const auto below = std::clamp<std::int64_t>(indexOfNumber(index), 0, last);
  const float fraction = std::isfinite(index) ? index - std::floor(index) : 0;
  return table[below] + fraction * (table[std::min(below + 1, last)] - table[below]);
}

float wrappedEntry(LookupTable table, float index, float /*octave*/) {
  return table[wrappedIndex(indexOfNumber(index), std::ssize(table))];
}

/// At control rate scsynth rounds a negative index the other way.
float wrappedEntryBelow(LookupTable table, float index, float octave) {
  return wrappedEntry(table, std::floor(index), octave);
}

float foldedEntry(LookupTable table, float index, float /*octave*/) {
  const std::int64_t last = std::ssize(table) - 1;
  if (last == 0) return table[0];
  return table[last - std::abs(wrappedIndex(indexOfNumber(index), 2 * last) - last)];
}

float keyOfDegree(LookupTable scale, float degree, float octave) {
  const std::int64_t whole = indexOfNumber(std::floor(degree));
  const std::int64_t step = wrappedIndex(whole, std::ssize(scale));
  const std::int64_t octaves = (whole - step) / std::ssize(scale);
  return scale[step] + octave * static_cast<float>(octaves);
}

float placeBetweenEntries(LookupTable table, float value, float /*octave*/) {
  table = table.first(std::min(table.size(), kMostSearched));
  const auto above = std::ranges::find_if(table, [value](float entry) { return entry > value; });
  if (above == table.begin()) return 0;
  const auto below = static_cast<float>(above - table.begin() - 1);
  return above == table.end() ? below : below + (value - above[-1]) / (*above - above[-1]);
}

float placeOfEntry(LookupTable table, float value, float /*octave*/) {
  table = table.first(std::min(table.size(), kMostSearched));
  const auto found = std::ranges::find(table, value);
  return found == table.end() ? -1 : static_cast<float>(found - table.begin());
}

float shapedByWavetable(LookupTable table, float input, float /*octave*/) {
  constexpr double kShortOfTheEnd = 0.001;
  const std::size_t points = table.size() / 2;
  if (points == 0) return 0;
  const auto end = static_cast<double>(points);
  const double position = end * (1.0 + input) / 2;
  return wavetableAt(table, position > 0 ? std::min(position, end - kShortOfTheEnd) : 0);
}

/// The variant has a bit for each input that is ramped.
template <float (*kLookUp)(LookupTable, float, float)>
class Lookup final : public BufferUgen {
 public:
  explicit Lookup(const UgenSetup& setup)
      : BufferUgen(Kind::kRead, {.rampedInputs = static_cast<std::uint32_t>(setup.variant)}) {}

 private:
  enum Input : std::uint8_t { kBuffer, kIn, kOctave };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    const LookupTable table = samplesOf(*buffer);
    const float octave = run.step.inputCount > kOctave ? run.value(kOctave, lane) : 0;
    const auto in = inputOf(run, kIn, lane);
    const auto out = outputOf(run, 0, lane);
    for (int i = 0; i < run.frames; ++i) {
      out[i] = i > 0 && in[i] == in[i - 1] ? out[i - 1] : kLookUp(table, in[i], octave);
    }
  }
};

std::unique_ptr<Ugen> makeWrapIndex(const UgenSetup& setup) {
  return setup.rate == Rate::kAudio ? makeUgen<Lookup<wrappedEntry>>(setup)
                                    : makeUgen<Lookup<wrappedEntryBelow>>(setup);
}

}  // namespace

UgenTypes describeLookupUgens() {
  constexpr std::string_view kSearchLimit = "It searches only the first 8,192 samples.";
  return {{"Index", "aki", 2, 1, makeUgen<Lookup<clippedEntry>>},
          {"IndexL", "aki", 2, 1, makeUgen<Lookup<blendedEntry>>},
          {"WrapIndex", "aki", 2, 1, makeWrapIndex},
          {"FoldIndex", "aki", 2, 1, makeUgen<Lookup<foldedEntry>>},
          {"IndexInBetween", "aki", 2, 1, makeUgen<Lookup<placeBetweenEntries>>, 0, kSearchLimit},
          {"DetectIndex", "aki", 2, 1, makeUgen<Lookup<placeOfEntry>>, 0, kSearchLimit},
          {"DegreeToKey", "aki", 3, 1, makeUgen<Lookup<keyOfDegree>>, 0,
           "Whole octaves below degree 0 get the scale's first step, which scsynth leaves out."},
          {"Shaper", "aki", 2, 1, makeUgen<Lookup<shapedByWavetable>>, 0b10,
           "A control-rate input glides to each new value, where scsynth overshoots it."}};
}

}  // namespace polebank
