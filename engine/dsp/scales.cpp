#include "engine/dsp/scales.h"

#include <algorithm>
#include <cmath>

namespace polebank {

std::vector<float> namedScale(int place) {
  switch (place) {
    case kScaleNames["major"]: return {0, 2, 4, 5, 7, 9, 11};
    case kScaleNames["minor"]: return {0, 2, 3, 5, 7, 8, 10};
    case kScaleNames["harmonic"]: return {0, 2, 3, 5, 7, 8, 11};
    case kScaleNames["dorian"]: return {0, 2, 3, 5, 7, 9, 10};
    case kScaleNames["phrygian"]: return {0, 1, 3, 5, 7, 8, 10};
    case kScaleNames["lydian"]: return {0, 2, 4, 6, 7, 9, 11};
    case kScaleNames["mixolydian"]: return {0, 2, 4, 5, 7, 9, 10};
    case kScaleNames["pentatonic"]: return {0, 2, 4, 7, 9};
    case kScaleNames["minorpentatonic"]: return {0, 3, 5, 7, 10};
    case kScaleNames["blues"]: return {0, 3, 5, 6, 7, 10};
    case kScaleNames["whole"]: return {0, 2, 4, 6, 8, 10};
    default: return {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  }
}

std::vector<float> scaleOf(std::span<const double> notes, double octave) {
  std::vector<float> scale;
  for (const double note : notes) {
    scale.push_back(static_cast<float>(note - octave * std::floor(note / octave)));
  }
  std::ranges::sort(scale);
  scale.erase(std::ranges::unique(scale).begin(), scale.end());
  return scale;
}

}  // namespace polebank
