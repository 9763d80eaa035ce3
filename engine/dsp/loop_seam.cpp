#include "engine/dsp/loop_seam.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace polebank {
namespace {

/// Predicts each sample from those before it, by Burg's method, whose filter is always stable.
class LinearPredictor {
 public:
  static constexpr std::size_t kOrder = 32;

  explicit LinearPredictor(const std::vector<double>& sound) : weights_(kOrder) {
    constexpr double kFloor = 1e-12;  // of the energy; below it there is only rounding to model
    const double floor =
        kFloor * std::inner_product(sound.begin(), sound.end(), sound.begin(), 0.0);
    std::vector<double> forward = sound;
    std::vector<double> backward = sound;
    for (std::size_t order = 0; order < kOrder; ++order) {
      double cross = 0;
      double energy = 0;
      for (std::size_t i = order + 1; i < sound.size(); ++i) {
        cross += 2 * forward[i] * backward[i - 1];
        energy += forward[i] * forward[i] + backward[i - 1] * backward[i - 1];
      }
      if (energy <= floor) break;
      const double reflection = cross / energy;
      const std::vector<double> lower = weights_;
      for (std::size_t i = 0; i < order; ++i) weights_[i] -= reflection * lower[order - 1 - i];
      weights_[order] = reflection;
      for (std::size_t i = sound.size() - 1; i > order; --i) {
        backward[i] = backward[i - 1] - reflection * forward[i];
        forward[i] -= reflection * backward[i - 1];
      }
    }
  }

  [[nodiscard]] double predict(const std::vector<double>& sound, std::size_t at) const {
    double sum = 0;
    for (std::size_t i = 0; i < kOrder; ++i) sum += weights_[i] * sound[at - 1 - i];
    return sum;
  }

 private:
  std::vector<double> weights_;
};

/// Whether the frames just after the middle of `around` are a greater surprise than any others.
bool clicksInMiddle(const std::vector<double>& around, const LinearPredictor& predictor) {
  constexpr double kMargin = 1.5;
  const std::size_t seam = around.size() / 2;
  double atSeam = 0;
  double elsewhere = 0;
  for (std::size_t i = LinearPredictor::kOrder; i < around.size(); ++i) {
    double& worst = i >= seam && i < seam + LinearPredictor::kOrder ? atSeam : elsewhere;
    worst = std::max(worst, std::abs(around[i] - predictor.predict(around, i)));
  }
  return atSeam > kMargin * elsewhere;
}

}  // namespace

void mendSeam(std::span<float> sound, std::size_t start, int rate) {
  constexpr double kFadeSeconds = 0.01;
  constexpr double kShortestSeconds = 0.05;
  const std::span<float> loop = sound.subspan(start);
  if (static_cast<double>(loop.size()) < kShortestSeconds * rate) return;
  const std::size_t context = std::min<std::size_t>(loop.size() / 2, 4'096);
  if (context <= 2 * LinearPredictor::kOrder) return;

  // The loop's beginning, reversed: what is predicted to follow it is what would have led up to it.
  std::vector<double> reversed(loop.rend() - static_cast<std::ptrdiff_t>(context), loop.rend());
  const LinearPredictor predictor(reversed);
  std::vector<double> around = reversed;
  around.insert(around.end(), loop.rbegin(), loop.rbegin() + static_cast<std::ptrdiff_t>(context));
  if (!clicksInMiddle(around, predictor)) return;

  const auto fade = static_cast<std::size_t>(kFadeSeconds * rate);
  for (std::size_t i = 0; i < fade; ++i) {
    const double predicted = predictor.predict(reversed, reversed.size());
    reversed.push_back(start >= fade ? sound[start - 1 - i] : predicted);
    const double share =
        (1 + std::cos(std::numbers::pi * static_cast<double>(i) / static_cast<double>(fade))) / 2;
    float& sample = loop[loop.size() - 1 - i];
    sample = static_cast<float>(std::lerp(static_cast<double>(sample), reversed.back(), share));
  }
}

}  // namespace polebank
