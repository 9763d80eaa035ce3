#include "tests/protocol/bank/loudness.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace polebank::test {
namespace {

/// The analogue filter (high s² + band s / q + low) / (s² + s / q + 1), by the bilinear transform.
class MeterFilter {
 public:
  struct Shape {
    double hertz;
    double q;
    double low = 0;
    double band = 0;
    double high = 0;
  };

  MeterFilter(const Shape& shape, int rate) {
    const double k = std::tan(std::numbers::pi * shape.hertz / rate);
    const double scale = 1 / (1 + k / shape.q + k * k);
    b0_ = (shape.high + shape.band * k / shape.q + shape.low * k * k) * scale;
    b1_ = 2 * (shape.low * k * k - shape.high) * scale;
    b2_ = (shape.high - shape.band * k / shape.q + shape.low * k * k) * scale;
    a1_ = 2 * (k * k - 1) * scale;
    a2_ = (1 - k / shape.q + k * k) * scale;
  }

  double operator()(double in) {
    constexpr double kAboveDenormals = 1e-20;
    const double out = b0_ * in + first_;
    first_ = b1_ * in - a1_ * out + second_ + kAboveDenormals;
    second_ = b2_ * in - a2_ * out;
    return out;
  }

 private:
  double b0_, b1_, b2_, a1_, a2_;
  double first_ = 0;
  double second_ = 0;
};

// The standard gives the K-weighting for 48 kHz alone. These are the analogue filters behind it.
constexpr MeterFilter::Shape kHeadShelf{1681.974, 0.707175, 1, 1.258721, 1.584865};
constexpr MeterFilter::Shape kRumbleCut{38.13547, 0.500327, 0, 0, 1.004995};

}  // namespace

double loudestLufs(Sound left, Sound right, int rate) {
  std::vector<double> powers(left.size());
  for (const Sound side : {left, right}) {
    MeterFilter shelf(kHeadShelf, rate);
    MeterFilter cut(kRumbleCut, rate);
    for (std::size_t i = 0; i < side.size(); ++i) {
      const double weighted = cut(shelf(side[i]));
      powers[i] += weighted * weighted;
    }
  }
  const auto window = static_cast<std::size_t>(rate * 2 / 5);
  double sum = 0;
  double most = 0;
  for (std::size_t i = 0; i < powers.size(); ++i) {
    sum += powers[i] - (i < window ? 0 : powers[i - window]);
    most = std::max(most, sum);
  }
  return -0.691 + 10 * std::log10(most / static_cast<double>(window));
}

double octaveLevel(Sound sound, double hertz, int rate) {
  MeterFilter first({.hertz = hertz, .q = 1, .band = 1}, rate);
  MeterFilter second = first;
  double sum = 0;
  for (const float sample : sound) {
    const double passed = second(first(sample));
    sum += passed * passed;
  }
  return 10 * std::log10(sum / static_cast<double>(sound.size()));
}

}  // namespace polebank::test
