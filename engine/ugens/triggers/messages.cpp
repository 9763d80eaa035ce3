// The UGens that send something to a client or to the log.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>

#include "engine/refusal.h"
#include "engine/ugens/triggers/lane_rule.h"
#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/triggers/spelt_text.h"

namespace polebank {
namespace {

/// These have nothing to give, but some clients write them with an output, as Overtone does.
void writeSilence(const UgenRun& run) {
  std::fill_n(run.steady(), run.pass.width, 0.0F);
}

/// On each trigger at its first input, it tells of the values of some others.
class TriggeredMessage final : public Ugen {
 public:
  enum Variant : std::uint8_t { kSendTrig, kSendReply, kPoll };

  explicit TriggeredMessage(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<LaneTrigger>, .hasEffect = true}) {
    if (setup.variant == kSendReply) {
      kind_ = SynthNews::Kind::kReply;
      text_ = textSpeltFrom(setup, 2);
      firstValue_ = 3 + static_cast<int>(text_.size());
      values_ = setup.inputCount() - firstValue_;
      checkValueCount(values_);
    } else if (setup.variant == kPoll) {
      kind_ = SynthNews::Kind::kPrint;
      text_ = textSpeltFrom(setup, 3);
      idInput_ = 2;
      firstValue_ = 1;
    }
  }

  void start(UgenRun& run) const noexcept override { writeSilence(run); }

  void process(UgenRun& run) const noexcept override {
    writeSilence(run);
    const int frames = run.in(0).steady() ? 1 : run.frames;
    for (const int lane : run.living()) {
      auto trigger = stateOf<LaneTrigger>(run, lane);
      for (int i = 0; i < frames; ++i) {
        if (trigger.rises(run.value(0, lane, i))) send(run, lane, i);
      }
      keepState(run, lane, trigger);
    }
  }

  static void checkValueCount(std::size_t count) {
    if (count > NewsQueue::kMostValues) {
      throw Refusal("it sends {} values, and the limit is {}", count, NewsQueue::kMostValues);
    }
  }

 private:
  void send(const UgenRun& run, int lane, int frame) const {
    std::array<float, NewsQueue::kMostValues> values;
    for (int i = 0; i < values_; ++i) values[i] = run.value(firstValue_ + i, lane, frame);
    run.tell(lane, kind_, wholePart(run.value(idInput_, lane)), text_,
             std::span(values).first(values_));
  }

  SynthNews::Kind kind_ = SynthNews::Kind::kTrigger;
  std::string text_;
  int idInput_ = 1;
  int firstValue_ = 2;
  int values_ = 1;
};

/// SendPeakRMS. It keeps its meters in its memory, since there may be hundreds.
class LevelReport final : public Ugen {
 public:
  explicit LevelReport(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<Clock>, .hasEffect = true, .hasMemory = true}),
        channels_(countAt(setup, kChannels)),
        address_(textSpeltFrom(setup, kFirstChannel + channels_)),
        rate_(setup.sampleRate()) {
    TriggeredMessage::checkValueCount(2 * static_cast<std::size_t>(channels_));
  }

  [[nodiscard]] double floatsNeeded(std::span<const float> /*sizes*/) const override {
    return kFloatsOfMeter * channels_;
  }

  void start(UgenRun& run) const noexcept override {
    writeSilence(run);
    for (const int lane : run.active()) {
      const double hertz = run.value(kReplyRate, lane);
      const double replies = run.value(kPeakLag, lane) * hertz;
      const int interval =
          hertz > 0 ? wholePart(std::clamp(rate_ / hertz, 1.0, 2e9)) : 2'000'000'000;
      const double kept = replies > 0 ? std::pow(0.001, 1 / replies) : 0;
      keepState(run, lane,
                Clock{.interval = interval, .frames = 0, .kept = static_cast<float>(kept)});
    }
  }

  void process(UgenRun& run) const noexcept override {
    writeSilence(run);

    // At control rate too, it looks at every frame of its inputs.
    const int framesEach = kSliceFrames / run.frames;
    for (const int lane : run.living()) {
      auto clock = stateOf<Clock>(run, lane);
      for (int done = 0; done < run.frames;) {
        const int count = std::min(run.frames - done, clock.interval - clock.frames);
        measure(run, lane, done * framesEach, count * framesEach);
        done += count;
        clock.frames += count;
        if (clock.frames < clock.interval) break;
        report(run, lane, clock.kept, static_cast<double>(clock.frames) * framesEach);
        clock.frames = 0;
      }
      keepState(run, lane, clock);
    }
  }

 private:
  enum Input : std::uint8_t { kReplyRate, kPeakLag, kReplyId, kChannels, kFirstChannel };
  enum FloatOfMeter : std::uint8_t { kPeak, kSquares, kShownPeak, kFloatsOfMeter };

  struct Clock {
    int interval;
    int frames;
    float kept;  ///< of a peak's lead over the next
  };

  static std::span<float> meterOf(const UgenRun& run, int lane, std::size_t channel) {
    return run.memory(lane).subspan(channel * kFloatsOfMeter);
  }

  void measure(const UgenRun& run, int lane, int from, int count) const {
    for (int channel = 0; channel < channels_; ++channel) {
      const std::span meter = meterOf(run, lane, channel);
      const Signal signal = run.in(kFirstChannel + channel);
      float peak = meter[kPeak];
      float squares = 0;
      for (int i = from; i < from + count; ++i) {
        const float x = signal.row(i)[lane];
        peak = std::max(peak, std::abs(x));
        squares += x * x;
      }
      meter[kPeak] = peak;
      meter[kSquares] += squares;
    }
  }

  void report(const UgenRun& run, int lane, float kept, double frames) const {
    std::array<float, NewsQueue::kMostValues> values;
    std::size_t count = 0;
    for (int channel = 0; channel < channels_; ++channel) {
      const std::span meter = meterOf(run, lane, channel);
      const float peak = std::exchange(meter[kPeak], 0.0F);
      const float shown = peak + kept * std::max(meter[kShownPeak] - peak, 0.0F);
      meter[kShownPeak] = std::isfinite(shown) ? shown : 0;
      values[count++] = shown;
      values[count++] =
          static_cast<float>(std::sqrt(std::exchange(meter[kSquares], 0.0F) / frames));
    }
    run.tell(lane, SynthNews::Kind::kReply, wholePart(run.value(kReplyId, lane)), address_,
             std::span(values).first(count));
  }

  int channels_;
  std::string address_;
  double rate_;
};

}  // namespace

UgenTypes describeMessageUgens() {
  constexpr auto kMake = makeUgen<TriggeredMessage>;
  return {{"SendTrig", "ak", 3, 1, kMake, TriggeredMessage::kSendTrig},
          {"SendReply", "ak", 3, 1, kMake, TriggeredMessage::kSendReply},
          {"Poll", "ak", 4, 1, kMake, TriggeredMessage::kPoll},
          {"SendPeakRMS", "ak", 5, 1, makeUgen<LevelReport>}};
}

}  // namespace polebank
