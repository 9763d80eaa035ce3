#include "tests/support/measure.h"

#include <fftw3.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>

namespace polebank::test {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;

std::vector<std::complex<double>> transform(std::vector<double> samples) {
  std::vector<std::complex<double>> bins(samples.size() / 2 + 1);
  fftw_plan plan =
      fftw_plan_dft_r2c_1d(static_cast<int>(samples.size()), samples.data(),
                           reinterpret_cast<fftw_complex*>(bins.data()), FFTW_ESTIMATE);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
  return bins;
}

const std::vector<double>& kaiserWindow(std::size_t length) {
  constexpr double kBeta = 22;
  static std::map<std::size_t, std::vector<double>> windows;
  std::vector<double>& window = windows[length];
  while (window.size() < length) {
    const double x = 2 * static_cast<double>(window.size()) / static_cast<double>(length) - 1;
    window.push_back(std::cyl_bessel_i(0, kBeta * std::sqrt(1 - x * x)));
  }
  return window;
}

/// Unlike std::max it lets a NaN through, so that a broken sound fails every comparison.
double worse(double a, double b) {
  return std::isnan(b) || b > a ? b : a;
}

}  // namespace

double decibels(double ratio) {
  return 20 * std::log10(ratio);
}

double cents(double hertz, double reference) {
  return 1200 * std::log2(hertz / reference);
}

double peak(Sound sound) {
  return largestError(sound, [](int) { return 0.0; });
}

double rms(Sound sound) {
  double sum = 0;
  for (const double sample : sound) sum += sample * sample;
  return std::sqrt(sum / static_cast<double>(sound.size()));
}

double largestDifference(Sound a, Sound b) {
  if (a.size() != b.size()) throw std::invalid_argument("the sounds differ in length");
  return largestError(a, [&](int frame) { return b[frame]; });
}

double largestError(Sound sound, const std::function<double(int)>& expected) {
  if (sound.empty()) throw std::invalid_argument("there is no sound to measure");
  double largest = 0;
  for (int i = 0; i < std::ssize(sound); ++i) {
    largest = worse(largest, std::abs(sound[i] - expected(i)));
  }
  return largest;
}

double largestStep(Sound sound) {
  return largestDifference(sound.first(sound.size() - 1), sound.subspan(1));
}

int firstAbove(Sound sound, double threshold, int from) {
  for (int i = from; i < std::ssize(sound); ++i) {
    if (std::abs(sound[i]) > threshold) return i;
  }
  return -1;
}

Spectrum::Spectrum(Sound sound, int rate) {
  sound = sound.last(std::min<std::size_t>(std::bit_floor(sound.size()), kLength));
  const auto length = static_cast<double>(sound.size());
  binHertz_ = rate / length;
  std::vector<double> windowed = kaiserWindow(sound.size());
  double energy = 0;
  for (std::size_t i = 0; i < sound.size(); ++i) {
    energy += windowed[i] * windowed[i];
    windowed[i] *= sound[i];
  }
  for (const auto bin : transform(std::move(windowed))) {
    power_.push_back(4 * std::norm(bin) / (energy * length));
  }
}

double Spectrum::powerBetween(double low, double high) const {
  double sum = 0;
  for (auto bin = static_cast<std::size_t>(std::ceil(std::max(low, 0.0) / binHertz_));
       bin < power_.size() && static_cast<double>(bin) * binHertz_ < high; ++bin) {
    sum += power_[bin];
  }
  return sum;
}

double Spectrum::amplitudeAt(double hertz) const {
  return std::sqrt(powerBetween(hertz - kLobeBins * binHertz_, hertz + kLobeBins * binHertz_));
}

double Spectrum::worstAliasDb(double fundamental) const {
  if (fundamental < 3 * kLobeBins * binHertz_) {
    throw std::invalid_argument("the harmonics are too close to see anything between them");
  }
  double wanted = 0;
  double stray = 0;
  for (std::size_t bin = 0; bin < power_.size(); ++bin) {
    const double hertz = static_cast<double>(bin) * binHertz_;
    if (hertz > 20'000) break;
    if (std::abs(std::remainder(hertz, fundamental)) >= kLobeBins * binHertz_) {
      stray = worse(stray, power_[bin]);
    } else if (hertz > fundamental / 2) {
      wanted = worse(wanted, power_[bin]);
    }
  }
  return decibels(std::sqrt(stray / wanted));
}

/// The window is so near a Gaussian that a parabola through the logarithms finds the peak.
double Spectrum::strongestHertz() const {
  const auto top = std::max_element(power_.begin() + static_cast<int>(kLobeBins), power_.end() - 1);
  const double below = std::log(top[-1] / *top);
  const double above = std::log(top[1] / *top);
  return (static_cast<double>(top - power_.begin()) + (below - above) / (2 * (below + above))) *
         binHertz_;
}

std::vector<double> idealHarmonics(const std::function<double(double)>& wave, int count) {
  constexpr int kPoints = 1 << 17;
  std::vector<double> period(kPoints);
  for (int i = 0; i < kPoints; ++i) period[i] = wave((i + 0.5) / kPoints);
  const auto bins = transform(std::move(period));
  std::vector<double> amplitudes(count + 1);
  for (int n = 0; n <= count; ++n) amplitudes[n] = 2 * std::abs(bins[n]) / kPoints;
  return amplitudes;
}

std::complex<double> responseAt(Sound impulseResponse, double hertz, int rate) {
  const std::complex<double> turn = std::polar(1.0, -kTwoPi * hertz / rate);
  std::complex<double> sum = 0;
  for (std::size_t i = impulseResponse.size(); i-- > 0;) {
    sum = sum * turn + double{impulseResponse[i]};
  }
  return sum;
}

/// A damped sine obeys x[n] = a x[n - lag] + b x[n - 2 lag]. Least squares finds a and b, on
/// differences so that the step's DC drops out, and the poles are the roots of that recurrence.
Ringing measureRinging(Sound response, double nearHertz, int rate) {
  const double period = rate / nearHertz;
  const int lag = std::max(1, static_cast<int>(std::lround(period / 4)));
  const auto x = [&](int n) { return double{response[n + lag]} - response[n]; };
  double xx11 = 0;
  double xx12 = 0;
  double xx22 = 0;
  double xy1 = 0;
  double xy2 = 0;
  for (int n = static_cast<int>(2.5 * period) + 10; n < 8 * period + 32; ++n) {
    const double one = x(n - lag);
    const double two = x(n - 2 * lag);
    xx11 += one * one;
    xx12 += one * two;
    xx22 += two * two;
    xy1 += one * x(n);
    xy2 += two * x(n);
  }
  const double determinant = xx11 * xx22 - xx12 * xx12;
  const double a = (xy1 * xx22 - xy2 * xx12) / determinant;
  const double b = (xy2 * xx11 - xy1 * xx12) / determinant;
  const std::complex<double> root = (a + std::sqrt(std::complex<double>(a * a + 4 * b))) / 2.0;
  const std::complex<double> pole = std::log(root) / static_cast<double>(lag);
  return {std::abs(pole) * rate / kTwoPi, std::abs(pole) / (-2 * pole.real())};
}

}  // namespace polebank::test
