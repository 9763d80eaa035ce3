#include "engine/dsp/series.h"

#include <numbers>
#include <utility>

namespace polebank {

Series::Series(Shape shape, int harmonics) : isSines(shape == Shape::kSaw) {
  for (int k = 1; k <= harmonics; ++k) {
    const double falling = 1 / (std::numbers::pi * k);
    if (shape == Shape::kImpulses) amplitudes.push_back(2);
    if (shape == Shape::kSaw) amplitudes.push_back(-2 * falling);
    if (shape == Shape::kParabola) amplitudes.push_back(falling * falling);
  }
}

Series::Series(std::vector<double> sines) : isSines(true), amplitudes(std::move(sines)) {
  for (std::size_t odd = 0; odd < amplitudes.size(); odd += 2) amplitudes[odd] *= -1;
}

}  // namespace polebank
