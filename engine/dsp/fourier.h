// The discrete Fourier transform of real signals, for designing and measuring. It allocates.
#pragma once

#include <complex>
#include <vector>

namespace polebank {

using Bins = std::vector<std::complex<double>>;

/// Bins 0 to n / 2 of n samples, where n is a power of two from 4 up.
Bins toBins(const std::vector<double>& samples);

/// The inverse.
std::vector<double> toSamples(const Bins& bins);

/// Kaiser's window at `x`, which runs from -1 to 1.
double kaiser(double x, double beta);

}  // namespace polebank
