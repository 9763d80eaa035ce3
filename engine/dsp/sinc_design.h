// A windowed sinc and its integrals, for BLIT, BLEP and minBLEP (Stilson 2006, 4.4.3 and 4.5.1).
//
// The thesis reads them from oversampled tables. Each lane would read at its own place, so here
// every frame of the response is a short polynomial in the edge's age instead.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/dsp/band.h"
#include "engine/name_table.h"

namespace polebank {

inline constexpr auto kWindowNames = tableOf({"kaiser", "blackman"});
enum class Window : std::uint8_t {
  kKaiser = kWindowNames["kaiser"],
  kBlackman = kWindowNames["blackman"],
};

struct SincSpec {
  int rate;
  Quality quality;
  int crossings = 0;  ///< the window's width in frames, an even number; 0 to follow `quality`
  double corner = 0;  ///< Hz at which the gain is a half; 0 to keep the audible band whole
  Window window = Window::kKaiser;
  bool isMinimumPhase = false;
  double marginDb = 0;  ///< of attenuation, on top of what `quality` asks for

  auto operator<=>(const SincSpec&) const = default;
};

struct SincDesign {
  static constexpr int kMaxTaps = 96;
  using Polynomial = std::array<float, 9>;  ///< in powers of (age - 1/2)

  int taps = 0;
  int latency = 0;  ///< whole frames by which the naive waveform must be held back
  float lag = 0;    ///< frames by which a straight line comes out later still

  /// By EdgeKind and then by frame: the filtered edge less the naive one.
  std::array<std::vector<Polynomial>, 3> residuals;
  std::vector<float> bendOnFrame;  ///< the residual of a bend at the very start of a frame
};

std::shared_ptr<const SincDesign> designSinc(const SincSpec& spec);

}  // namespace polebank
