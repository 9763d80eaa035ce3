// What the kernels of the other resonant filters share with their plots. Frequencies are in cycles
// a frame, and equations are those of Stilson 2006.
#pragma once

#include <array>
#include <cstdint>

#include "engine/name_table.h"

namespace polebank {

/// The tangent that tunes a trapezoidal integrator grows without bound at 0.5.
inline constexpr float kHighestPrewarped = 0.49F;

/// Filters tuned by 2 sin(theta / 2) get much louder at their peak above this.
inline constexpr float kHighestChordTuned = 0.45F;

/// Two never reach infinite Q.
inline constexpr int kFewestPolygonStages = 3;

namespace svf {

inline constexpr auto kModelNames = tableOf({"tpt", "chamberlin", "dutilleux", "variant"});
enum class Model : std::uint8_t {
  kTpt = kModelNames["tpt"],
  kChamberlin = kModelNames["chamberlin"],
  kDutilleux = kModelNames["dutilleux"],
  kVariant = kModelNames["variant"],
};

/// The most that Chamberlin's ff may be, as a polynomial in qq = 1 / Q (equation 3.3). It runs
/// between where the poles turn real and where one of them leaves the unit circle.
inline constexpr std::array<float, 3> kTuningClamp{2, -1, 0.15F};

}  // namespace svf

namespace resonator {

inline constexpr auto kModelNames = tableOf({"circle1", "circle2", "x", "lattice"});
enum class Model : std::uint8_t {
  kCircle1 = kModelNames["circle1"],
  kCircle2 = kModelNames["circle2"],
  kX = kModelNames["x"],
  kLattice = kModelNames["lattice"],
};

inline constexpr float kWidestBand = 0.125F;

}  // namespace resonator
}  // namespace polebank
