// Meters for sound. They share no code with the engine.
#pragma once

#include <complex>
#include <functional>
#include <span>
#include <vector>

namespace polebank::test {

using Sound = std::span<const float>;

double decibels(double ratio);
double cents(double hertz, double reference);

double peak(Sound sound);
double rms(Sound sound);
double largestDifference(Sound a, Sound b);
double largestError(Sound sound, const std::function<double(int frame)>& expected);

/// The largest jump from one sample to the next, which is what a click is.
double largestStep(Sound sound);

/// The first frame from `from` on whose size passes `threshold`, or -1.
int firstAbove(Sound sound, double threshold, int from = 0);

/// The spectrum of the end of a sound, under a window whose side lobes lie below -160 dB.
class Spectrum {
 public:
  static constexpr int kLength = 32'768;
  /// A render this long leaves time to settle first.
  static constexpr int kFrames = kLength + 2'048;

  /// Takes the largest power of two that fits, up to `kLength`.
  Spectrum(Sound sound, int rate);

  /// The amplitude of a sine at `hertz`.
  [[nodiscard]] double amplitudeAt(double hertz) const;

  /// The strongest component below 20 kHz that is no harmonic of `fundamental`, against the
  /// strongest that is.
  [[nodiscard]] double worstAliasDb(double fundamental) const;

  [[nodiscard]] double strongestHertz() const;
  [[nodiscard]] double powerBetween(double low, double high) const;

 private:
  static constexpr double kLobeBins = 9;

  double binHertz_;
  std::vector<double>
      power_;  ///< scaled so that the bins of a sine add up to its amplitude squared
};

/// The amplitudes of harmonics 0 to `count` of an ideal wave whose period is 1.
std::vector<double> idealHarmonics(const std::function<double(double)>& wave, int count);

/// A filter's gain at one frequency, from its impulse response.
std::complex<double> responseAt(Sound impulseResponse, double hertz, int rate);

struct Ringing {
  double hertz;
  double q;
};

/// The pole pair that dominates a response to a step at frame 0. It needs ten periods.
Ringing measureRinging(Sound response, double nearHertz, int rate);

}  // namespace polebank::test
