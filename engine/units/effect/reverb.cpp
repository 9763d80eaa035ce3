// A feedback delay network (Jot and Chaigne 1991) whose mixing matrix keeps turning (Schlecht and
// Habets 2015). That smears its modes as moving the lines would, but the lines stay whole frames
// long: no interpolation dulls the tail, and a vector of frames is one load.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <utility>

#include "engine/units/effect/reverb_mixing-inl.h"
#include "engine/units/effect/ring_effect-inl.h"
#include "engine/units/filter/filter-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kDecayRange{0.05F, 1'000};
constexpr Range kShareRange{0, 1};
constexpr Range kPredelayRange{0, ReverbDesign::kLongestPredelay};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "goes to both sides"},
    {"left", 0, {}, "the left side"},
    {"right", 0, {}, "the right side"},
    {"decay", 2, kDecayRange, "seconds to fall 60 dB"},
    {"size", 0.5, kShareRange, "from a small room to a cathedral"},
    {"damping", 0.3, kShareRange,
     "at 0 all frequencies last as long; at 1 the highest a twentieth"},
    {"predelay", 0, kPredelayRange, "seconds before it answers"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"left", "the left side of the wet sound alone, about as loud as the input at any decay"},
    {"right", "the right side"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"motion", {}, 1, {0, 10}, "how fast the tail shifts; less is purer, and more is a chorus"},
});

constexpr int kTank = ReverbDesign::kTank;

/// The inputs that place the taps. A change fades from the old taps to the new, which bends no
/// pitch.
struct Room {
  float size;
  float predelay;

  bool operator==(const Room&) const = default;
};

struct ReverbState {
  std::uint32_t clock;
  int fadeLeft;  ///< frames
  Room from;
  Room to;
  std::array<float, kChannels> lows;  ///< of the tank's shelves
};

/// Where a room is read.
struct Taps {
  HWY_NOINLINE void place(const ReverbDesign& design, Room room, float rate) {
    scale = ReverbDesign::scaleOf(room.size);
    for (int stage = 0; stage < ReverbDesign::kStages; ++stage) {
      const int before = stage == 0 ? static_cast<int>(room.predelay * rate) : 0;
      for (int i = 0; i < kChannels; ++i) {
        ages[stage][i] = before + static_cast<int>(design.lengths[stage][i] * scale);
      }
    }
  }

  float scale;
  ReverbDesign::ByLine<int> ages;
};

/// Each line of the tank loses in proportion to its length, so that all modes die away together.
class TankLosses {
 public:
  /// The losses are in nepers for each frame of `ReverbDesign::lengths`.
  HWY_INLINE void apply(Channels& channels, int count, Vec lowLoss, Vec highLoss,
                        const ReverbDesign& design, std::array<float, kChannels>& lows) {
    const Frames lowLosses(lowLoss);
    const Frames highLosses(highLoss);
    const Vec shelf = splat(design.shelf);
    transposeGroups(channels);
    for (int i = 0; i < count; ++i) {
      if (lowLosses[i] != lowLoss_ || highLosses[i] != highLoss_)
        tune(design, lowLosses[i], highLosses[i]);
      for (int group = 0; group < kChannels; group += kLanes) {
        Vec& frame = channels[group + i];
        Vec state = hn::LoadU(kFloats, &lows[group]);
        const Vec low = onePole(frame, shelf, state);
        hn::StoreU(state, kFloats, &lows[group]);
        frame =
            hn::MulAdd(lowGains_[group / kLanes], low, highGains_[group / kLanes] * (frame - low));
      }
    }
    transposeGroups(channels);
  }

 private:
  HWY_NOINLINE void tune(const ReverbDesign& design, float lowLoss, float highLoss) {
    lowLoss_ = lowLoss;
    highLoss_ = highLoss;
    for (int group = 0; group < kChannels; group += kLanes) {
      const Vec lengths = hn::LoadU(kFloats, &design.lengths[kTank][group]);
      lowGains_[group / kLanes] = exponential(lengths * splat(-lowLoss));
      highGains_[group / kLanes] = exponential(lengths * splat(-highLoss));
    }
  }

  Vecs<kChannels / kLanes> lowGains_;
  Vecs<kChannels / kLanes> highGains_;
  float lowLoss_ = -1;
  float highLoss_ = -1;
};

/// One voice for one run.
class Network {
 public:
  HWY_INLINE Network(const VoiceRun& voice, Ring& ring, ReverbState& state,
                     const ReverbDesign& design, float rate)
      : voice_(voice), ring_(ring), state_(state), design_(design), rate_(rate) {}

  HWY_INLINE void play() {
    if (ring_.position().filled == 0) state_.to = roomAt(0);
    if (state_.fadeLeft > 0) from_.place(design_, state_.from, rate_);
    to_.place(design_, state_.to, rate_);
    for (int first = 0, count = 0; first < voice_.frames(); first += count) {
      count = followRoom(first);
      step(first, count);
      ring_.advance(count);
      state_.clock += count;
      state_.fadeLeft = std::max(state_.fadeLeft - count, 0);
    }
  }

 private:
  static constexpr float kFadeSeconds = 0.04F;
  static constexpr float kFullDamping = 3;  ///< e^3 is 20

  [[nodiscard]] Room roomAt(int frame) const {
    return {size_.at(frame, kShareRange), predelay_.at(frame, kPredelayRange)};
  }

  /// Starts a fade if one is due. Returns how many frames to take, so that none starts or ends
  /// within them.
  HWY_INLINE int followRoom(int first) {
    const int most = std::min<int>(kLanes, voice_.frames() - first);
    const auto fadeFrames = static_cast<int>(kFadeSeconds * rate_);
    if (state_.fadeLeft == 0) {
      int count = 0;
      while (count < most && roomAt(first + count) == state_.to) ++count;
      if (count > 0) return count;
      state_.from = std::exchange(state_.to, roomAt(first));
      state_.fadeLeft = fadeFrames;
      from_ = to_;
      to_.place(design_, state_.to, rate_);
    }
    const Ints gone = laneNumbers() + splatInt(fadeFrames - state_.fadeLeft);
    fade_ = smoothStep(hn::ConvertTo(kFloats, gone) / splat(static_cast<float>(fadeFrames)));
    return std::min(most, state_.fadeLeft);
  }

  HWY_INLINE void step(int first, int count) {
    ring_.write(design_.lines[0][0], in_.from(first) + left_.from(first));
    ring_.write(design_.lines[0][1], in_.from(first) + right_.from(first));
    Channels diffused;
    read(0, diffused);
#pragma GCC unroll 16
    for (int i = 0; i < kChannels; ++i) diffused[i] = withSign(diffused[i], kInputSigns, i);
    mixAll(diffused);
    for (int stage = 1; stage < kTank; ++stage) {
      write(stage, diffused);
      read(stage, diffused);
      mixAll(diffused);
    }

    Vec scale = splat(to_.scale);
    if (state_.fadeLeft > 0) scale = faded(splat(from_.scale), scale);
    const Vec lowLoss = scale * splat(kSixtyDecibels / rate_) / decay_.from(first, kDecayRange);
    const Vec highLoss =
        lowLoss * exponential(damping_.from(first, kShareRange) * splat(kFullDamping));
    Channels tank;
    read(kTank, tank);
    losses_.apply(tank, count, lowLoss, highLoss, design_, state_.lows);
    rotatePairs(tank, design_, state_.clock);
    mixAll(tank);

    // It takes in as much as it loses in a time round, so a long decay is no louder than a short.
    const Vec intake =
        hn::Sqrt(hn::Abs(exponentialLessOne(lowLoss * splat(-2 * design_.meanTankLength))));
    for (int i = 0; i < kChannels; ++i) tank[i] = hn::MulAdd(diffused[i], intake, tank[i]);
    write(kTank, tank);
    voice_.give(kOutputs["left"], first, count, mixDown(tank, kLeftSigns));
    voice_.give(kOutputs["right"], first, count, mixDown(tank, kRightSigns));
  }

  [[nodiscard]] HWY_INLINE Vec faded(Vec from, Vec to) const {
    return hn::MulAdd(to - from, fade_, from);
  }

  HWY_NOINLINE void read(int stage, Channels& channels) const {
    const Ring ring = ring_;  // a copy stays in registers while vectors are stored
    const auto& lines = design_.lines[stage];
    for (int i = 0; i < kChannels; ++i) channels[i] = ring.read(lines[i], to_.ages[stage][i]);
    for (int i = 0; state_.fadeLeft > 0 && i < kChannels; ++i) {
      channels[i] = faded(ring.read(lines[i], from_.ages[stage][i]), channels[i]);
    }
  }

  HWY_NOINLINE void write(int stage, const Channels& channels) const {
    const Ring ring = ring_;
    for (int i = 0; i < kChannels; ++i) ring.write(design_.lines[stage][i], channels[i]);
  }

  Vec fade_ = zero();  ///< from `from_` to `to_`, over the frames of a step
  TankLosses losses_;
  const VoiceRun& voice_;
  Ring& ring_;
  ReverbState& state_;
  const ReverbDesign& design_;
  float rate_;
  Taps from_;
  Taps to_;
  Column in_ = voice_.input(kInputs["in"]);
  Column left_ = voice_.input(kInputs["left"]);
  Column right_ = voice_.input(kInputs["right"]);
  Column decay_ = voice_.input(kInputs["decay"]);
  Column size_ = voice_.input(kInputs["size"]);
  Column damping_ = voice_.input(kInputs["damping"]);
  Column predelay_ = voice_.input(kInputs["predelay"]);
};

class Reverb {
 public:
  using State = ReverbState;

  explicit Reverb(const UnitSetup& setup)
      : design_(setup.format.rate, setup.settings[kSettings["motion"]]),
        rate_(static_cast<float>(setup.format.rate)) {}

  [[nodiscard]] const RingLayout& layout() const { return design_.layout; }
  [[nodiscard]] int longestWay() const { return design_.longestWay; }

  void play(const VoiceRun& voice, Ring& ring, State& state) const {
    Network(voice, ring, state, design_, rate_).play();
  }

 private:
  ReverbDesign design_;
  float rate_;
};

}  // namespace

UnitType describeReverb() {
  return {.name = "reverb",
          .place = 194,
          .help = "A stereo reverb, from a small room to a hall that hardly fades.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = RingEffect<Reverb>::make,
          .ownBytes = RingEffect<Reverb>::bytes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
