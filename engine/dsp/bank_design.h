// Coefficients for Schouten's bank of damped oscillators (Schouten 2003).
//
// The bank is an analog lowpass, sampled exactly. Each section obeys y' = L (y - x) (equation 3).
// While x is a straight line of slope m, that is solved by y = x + m / L plus a free oscillation
// e^(L t). So the filtered waveform is the naive one, a little late, plus ringing, and only the
// ringing needs to be kept. An edge that happened t frames ago changes a section's ringing by
//
//     -L e^(L t)   for an impulse of area 1   (equation 11)
//     -e^(L t)     for a step of height 1     (equation 12)
//     -e^(L t) / L for a bend of 1 in the slope.
//
// This is the paper's update with the straight line taken out, which makes the updates for a
// constant and a ramp (equations 7 to 10) unnecessary. A conjugate pair is stepped by the real
// recurrence y[n] = 2 Re(e^L) y[n-1] - |e^L|^2 y[n-2], at half the cost of equation 5.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <memory>

#include "engine/dsp/band.h"
#include "engine/dsp/elliptic.h"

namespace polebank {

struct BankSpec {
  int rate;
  Quality quality;
  int order = 0;         ///< odd; 0 for the lowest that meets `quality`
  double bandwidth = 0;  ///< Hz; 0 for the audible band

  auto operator<=>(const BankSpec&) const = default;
};

struct BankDesign {
  static constexpr int kMinPairs = 2;
  static constexpr int kMaxPairs = 7;

  /// First the real pole's ringing, then for each pair its ringing now and a frame ago.
  static constexpr int kMaxStates = 2 * kMaxPairs + 1;
  template <class T>
  using PerState = std::array<T, kMaxStates>;

  /// In powers of (age - 1/2). Ten terms give e^(L t) to the precision of a float.
  using Polynomial = std::array<float, 10>;

  int pairs = 0;
  float lag = 0;                                ///< frames by which a straight line comes out late
  PerState<float> decay{};                      ///< each state's part in its section's next frame
  PerState<float> bendOnFrame{};                ///< the kick of a bend of age 0
  std::array<PerState<Polynomial>, 3> kicks{};  ///< by EdgeKind, with each section's gain included

  /// Frames by which a sine comes out late, in powers of its frequency times `perPassBand`.
  Polynomial phaseDelay{};
  float perPassBand = 0;

  [[nodiscard]] int states() const { return 2 * pairs + 1; }
};

/// In radians a frame.
EllipticSpec bankFilter(const BankSpec& spec);

/// Throws a Refusal if it would take more than `kMaxPairs`.
std::shared_ptr<const BankDesign> designBank(const BankSpec& spec);

}  // namespace polebank
