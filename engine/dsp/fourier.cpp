#include "engine/dsp/fourier.h"

#include <cmath>
#include <unsupported/Eigen/FFT>

namespace polebank {
namespace {

/// It keeps the twiddle factors of each size that it has met.
Eigen::FFT<double>& transformer() {
  thread_local Eigen::FFT<double> fft({}, Eigen::FFT<double>::HalfSpectrum);
  return fft;
}

}  // namespace

Bins toBins(const std::vector<double>& samples) {
  Bins bins(samples.size() / 2 + 1);
  transformer().fwd(bins.data(), samples.data(), std::ssize(samples));
  return bins;
}

std::vector<double> toSamples(const Bins& bins) {
  std::vector<double> samples(2 * (bins.size() - 1));
  transformer().inv(samples.data(), bins.data(), std::ssize(samples));
  return samples;
}

double kaiser(double x, double beta) {
  return std::cyl_bessel_i(0, beta * std::sqrt(std::max(1 - x * x, 0.0))) /
         std::cyl_bessel_i(0, beta);
}

}  // namespace polebank
