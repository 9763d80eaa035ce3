// GVerb, after Juhana Sadeharju's design: early reflections from a tapped line feed a network of
// four delays, and three all-passes on each side set the channels apart. Its lengths and gains are
// those that scsynth's impulse response shows.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "engine/ugens/delays/ring.h"
#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

constexpr bool isPrime(int number) {
  for (int factor = 2; factor * factor <= number; ++factor) {
    if (number % factor == 0) return false;
  }
  return number > 1;
}

constexpr int nearestPrime(int number) {
  for (int distance = 0;; ++distance) {
    if (isPrime(number + distance)) return number + distance;
    if (isPrime(number - distance)) return number - distance;
  }
}

/// One Synth's reverberation.
struct GverbRoom {
  static constexpr int kPaths = 4;
  static constexpr int kStages = 3;
  static constexpr int kFirstTap = 5;
  static constexpr std::array<double, kPaths> kLoopShares{1, 0.81649, 0.7071, 0.63245};
  static constexpr std::array<double, kPaths> kTapShares{0.41, 0.3, 0.155, 0};

  struct Path {
    int tap;
    int loop;
    float tapGain;
    float loopGain;
    float damped;
  };

  /// Each line is a part of the Synth's memory. A diffuser's is half as long as the others.
  static constexpr int kHalves = 2 * (kPaths + 1) + 1 + 2 * kStages;

  std::uint32_t head;
  float crossing;  ///< the frames that sound takes to cross it
  float seconds;
  float dulled;
  int entrance;                                   ///< the length of the input's diffuser
  std::array<std::array<int, kStages>, 2> exits;  ///< and of the outputs'
  std::array<Path, kPaths> paths;

  void tune(float frames, float decaySeconds, double rate) {
    crossing = frames;
    seconds = decaySeconds;
    const auto gainAfter = [&](int delay) {
      return static_cast<float>(std::pow(0.001, delay / (std::abs(seconds) * rate)));
    };
    for (int i = 0; i < kPaths; ++i) {
      Path& path = paths[i];
      path.tap = kFirstTap + static_cast<int>(kTapShares[i] * crossing);
      path.loop = static_cast<int>(kLoopShares[i] * crossing);
      if (i == 0) path.loop = nearestPrime(path.loop);
      path.tapGain = gainAfter(path.tap);
      path.loopGain = -gainAfter(path.loop);
    }
  }

  /// On each side they divide the shortest loop, at two places that `spread` moves.
  void placeDiffusers(float frames, float spread, int longest) {
    constexpr std::array<std::array<float, 2>, 2> kLeanings{
        {{0.125541F, 3 * 0.854046F}, {-0.568366F, 3 * -0.126815F}}};
    constexpr std::array<float, 4> kMarks{210, 369, 931, 1341};
    const double scale = std::round(kLoopShares.back() * frames) / kMarks.back();
    const auto framesIn = [=](float parts) {
      return std::clamp(wholePart(parts * scale + 0.5), 1, longest);
    };
    entrance = framesIn(kMarks[0]);
    for (int side = 0; side < 2; ++side) {
      const float near = kMarks[1] + std::trunc(spread * kLeanings[side][0]);
      const float far = kMarks[2] + std::trunc(spread * kLeanings[side][1]);
      exits[side] = {framesIn(near - kMarks[0]), framesIn(far - near), framesIn(kMarks[3] - far)};
    }
  }
};

class Gverb final : public Ugen {
 public:
  enum Input : std::uint8_t {
    kIn,
    kMetres,
    kSeconds,
    kDamping,
    kBandwidth,
    kSpread,
    kDry,
    kEarly,
    kTail,
    kMostMetres,
    kInputs
  };

  explicit Gverb(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<GverbRoom>,
              .rampedInputs = bitFor(kDry) | bitFor(kEarly) | bitFor(kTail),
              .hasMemory = true,
              .sizeInputs = {setup.inputs[kMetres].constant ? kMetres : kMostMetres}}),
        rate_(setup.sampleRate()) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return GverbRoom::kHalves * Ring::floatsFor(framesAcross(sizes[0]) + kMargin) / 2;
  }

  void start(UgenRun& run) const noexcept override {
    for (const int lane : run.active()) {
      GverbRoom room{};
      fit(run, lane, room);
      keepState(run, lane, room);
    }
    for (int side = 0; side < 2; ++side) std::fill_n(run.steady(side), run.pass.width, 0.0F);
  }

  void process(UgenRun& run) const noexcept override {
    for (int side = 0; side < 2; ++side) {
      std::fill_n(run.moving(side), kSliceFrames * run.pass.width, 0.0F);
    }
    for (const int lane : run.active()) {
      auto room = stateOf<GverbRoom>(run, lane);
      if (crossingOf(run, lane) != room.crossing || run.value(kSeconds, lane) != room.seconds) {
        fit(run, lane, room);
      }
      play(run, lane, room);
      room.head += kSliceFrames;
      keepState(run, lane, room);
    }
  }

 private:
  static constexpr int kMargin = 2 * kSliceFrames;  ///< for the way to a prime
  using Slice = std::array<float, kSliceFrames>;

  [[nodiscard]] float framesAcross(float metres) const {
    constexpr double kSpeedOfSound = 340;
    constexpr double kFewest = 4;
    constexpr double kMost = 1 << 20;
    const double frames = metres * rate_ / kSpeedOfSound;
    return static_cast<float>(frames > kFewest ? std::min(frames, kMost) : kFewest);
  }

  static std::size_t halfOf(std::span<float> memory) { return memory.size() / GverbRoom::kHalves; }

  [[nodiscard]] float crossingOf(const UgenRun& run, int lane) const {
    const float metres = run.value(kMetres, lane);
    const float most = run.value(kMostMetres, lane);
    return std::min(framesAcross(metres < most ? metres : most - 1),
                    static_cast<float>(2 * halfOf(run.memory(lane)) - kMargin));
  }

  void fit(const UgenRun& run, int lane, GverbRoom& room) const {
    room.tune(crossingOf(run, lane), run.value(kSeconds, lane), rate_);
    room.placeDiffusers(framesAcross(run.value(kMetres, lane)), run.value(kSpread, lane),
                        static_cast<int>(halfOf(run.memory(lane))));
  }

  static float shareOf(float value) { return value > 0 ? std::min(value, 1.0F) : 0; }

  static void diffuse(Ring ring, int length, float gain, Slice& samples) {
    for (float& sample : samples) {
      const float echo = ring[length];
      ring[0] = sample - gain * echo;
      sample = echo + gain * ring[0];
      ring.advance(1);
    }
  }

  static void play(const UgenRun& run, int lane, GverbRoom& room) {
    constexpr std::array kGains{0.75F, 0.625F, 0.625F};
    std::span<float> memory = run.memory(lane);
    const auto take = [&memory, &room, half = halfOf(memory)](std::size_t halves) {
      const Ring ring(memory.first(halves * half), room.head);
      memory = memory.subspan(halves * half);
      return ring;
    };
    Slice samples;
    const float bandwidth = shareOf(run.value(kBandwidth, lane));
    for (int i = 0; i < kSliceFrames; ++i) {
      room.dulled = bandwidth * run.value(kIn, lane, i) + (1 - bandwidth) * room.dulled;
      samples[i] = room.dulled;
    }
    diffuse(take(1), room.entrance, kGains[0], samples);
    const Ring reflections = take(2);
    circulate(run, lane, room, reflections, {take(2), take(2), take(2), take(2)}, samples);
    for (int side = 0; side < 2; ++side) {
      Slice own = samples;
      for (int stage = 0; stage < GverbRoom::kStages; ++stage) {
        diffuse(take(1), room.exits[side][stage], kGains[stage], own);
      }
      float* const out = run.moving(side) + lane;
      for (int i = 0; i < kSliceFrames; ++i) {
        out[i * run.pass.width] = own[i] + run.value(kIn, lane, i) * run.value(kDry, lane, i);
      }
    }
  }

  static void circulate(const UgenRun& run, int lane, GverbRoom& room, const Ring& reflections,
                        const std::array<Ring, GverbRoom::kPaths>& loops, Slice& samples) {
    const float damping = shareOf(run.value(kDamping, lane));
    auto paths = room.paths;
    for (int i = 0; i < kSliceFrames; ++i) {
      reflections[-i] = samples[i];
      std::array<float, GverbRoom::kPaths> early{};
      for (int k = 0; k < GverbRoom::kPaths; ++k) {
        GverbRoom::Path& path = paths[k];
        early[k] = path.tapGain * reflections[path.tap - i];
        path.damped =
            (1 - damping) * path.loopGain * loops[k][path.loop - i] + damping * path.damped;
      }
      const auto [a, b, c, d] =
          std::array{paths[0].damped, paths[1].damped, paths[2].damped, paths[3].damped};
      // An orthogonal matrix, which loses nothing.
      loops[0][-i] = early[0] + 0.5F * (a + b - c - d);
      loops[1][-i] = early[1] + 0.5F * (a - b - c + d);
      loops[2][-i] = early[2] + 0.5F * (b - a + d - c);
      loops[3][-i] = early[3] + 0.5F * (a + b + c + d);
      const float reflected = run.value(kIn, lane, i) + early[0] - early[1] + early[2] - early[3];
      samples[i] =
          run.value(kEarly, lane, i) * reflected + run.value(kTail, lane, i) * (a - b + c - d);
    }
    room.paths = paths;
  }

  double rate_;
};

}  // namespace

UgenTypes describeGverbUgens() {
  return {{"GVerb", "a", Gverb::kInputs, 2, makeUgen<Gverb>, 0,
           "Its `roomsize` can be changed, which makes scsynth 3.13 fall silent or blow up."}};
}

}  // namespace polebank
