// The demand-rate UGens that go through a list, or choose from one.
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "engine/ugens/demand/stream.h"

namespace polebank {
namespace {

enum class ListOrder : std::uint8_t {
  kRounds,
  kSeries,
  kShuffled,
  kRandom,
  kUnrepeated,
  kWeighted
};

/// An item that is itself a stream is reset, and played to its end.
template <ListOrder kOrder>
struct ListStream {
  float next(const LaneFrame& now) {
    // An endless list of streams that are all empty must still return.
    constexpr int kMostEmptyItems = 256;
    if (length.begin(now)) begin(now);
    for (int tries = 0; tries < itemCount(now) + kMostEmptyItems; ++tries) {
      if (input == kNone && !enterItem(now)) break;
      if (now.rateOf(input) != Rate::kDemand) return now.in(std::exchange(input, kNone));
      if (const float value = now.pull(input); !std::isnan(value)) return value;
      input = kNone;
    }
    return kEndOfStream;
  }

  void reset(const LaneFrame& /*now*/) { length.reset(); }

  void begin(const LaneFrame& now) {
    input = kNone;
    place = 0;
    if (kOrder == ListOrder::kUnrepeated) place = draw(now, itemCount(now));
    if (kOrder != ListOrder::kShuffled) return;
    const std::span order = now.run.memory(now.lane);
    std::iota(order.begin(), order.end(), 0.0F);
    for (int i = itemCount(now) - 1; i > 0; --i) std::swap(order[i], order[draw(now, i + 1)]);
  }

  bool enterItem(const LaneFrame& now) {
    const bool countsRounds = kOrder == ListOrder::kRounds || kOrder == ListOrder::kShuffled;
    if ((!countsRounds || place == 0) && !length.takeOne()) return false;
    input = now.run.step.inputCount - itemCount(now) + chooseItem(now);
    now.reset(input);
    return true;
  }

  int chooseItem(const LaneFrame& now) {
    const int count = itemCount(now);
    switch (kOrder) {
      case ListOrder::kRandom: return draw(now, count);
      case ListOrder::kUnrepeated: return place = (place + 1 + draw(now, count - 1)) % count;
      case ListOrder::kWeighted: return chooseByWeight(now);
      case ListOrder::kShuffled:
        return static_cast<int>(
            now.run.memory(now.lane)[std::exchange(place, (place + 1) % count)]);
      default: return std::exchange(place, (place + 1) % count);
    }
  }

  int chooseByWeight(const LaneFrame& now) {
    constexpr int kFirstWeight = 2;
    double left = now.random(draws++);
    int item = 0;
    for (; item < itemCount(now) - 1; ++item) {
      left -= now.in(kFirstWeight + item);
      if (left < 0) break;
    }
    return item;
  }

  int draw(const LaneFrame& now, int count) {
    return static_cast<int>(now.random(draws++) * count);
  }

  static int itemCount(const LaneFrame& now) {
    const int inputs = now.run.step.inputCount;
    return kOrder == ListOrder::kWeighted ? (inputs - 2) / 2 : inputs - 1;
  }

  static constexpr int kNone = 0;

  StreamLength length;
  int input;  ///< of the item that is being played
  int place;
  std::uint32_t draws;
};

class ShuffledList final : public StreamUgen<ListStream<ListOrder::kShuffled>> {
 public:
  explicit ShuffledList(const UgenSetup& setup)
      : StreamUgen(setup, true), items_(setup.inputCount() - 1) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> /*sizes*/) const override {
    return items_;
  }

 private:
  int items_;
};

/// The input that the next value of the first names, or 0 at its end.
int pullChoice(const LaneFrame& now) {
  const float index = now.pull(0);
  if (std::isnan(index)) return 0;
  const int count = now.run.step.inputCount - 1;
  return 1 + (wholePart(std::floor(index + 0.5)) % count + count) % count;
}

/// Dswitch1 takes one value from each item that is chosen.
struct SwitchEachValue {
  static float next(const LaneFrame& now) {
    const int input = pullChoice(now);
    return input == 0 ? kEndOfStream : now.pull(input);
  }

  static void reset(const LaneFrame& now) { resetAllInputs(now); }

  int unused;  ///< a state has at least one row
};

/// Dswitch takes them all. As in scsynth, an item is reset only once the next has been asked.
struct SwitchEachStream {
  float next(const LaneFrame& now) {
    if (input == 0) input = pullChoice(now);
    if (input == 0) return kEndOfStream;
    if (const float value = now.pull(input); !std::isnan(value)) return value;
    const int chosen = pullChoice(now);
    if (chosen == 0) return kEndOfStream;
    const float value = now.pull(chosen);
    now.reset(std::exchange(input, chosen));
    return value;
  }

  void reset(const LaneFrame& now) {
    resetAllInputs(now);
    input = 0;
  }

  int input;
};

}  // namespace

UgenTypes describeListUgens() {
  using enum ListOrder;
  return {{"Dseq", "d", 2, 1, kMakeStream<ListStream<kRounds>>},
          {"Dser", "d", 2, 1, kMakeStream<ListStream<kSeries>>},
          {"Dshuf", "d", 2, 1, makeUgen<ShuffledList>},
          {"Drand", "d", 2, 1, kMakeStream<ListStream<kRandom>>},
          {"Dxrand", "d", 2, 1, kMakeStream<ListStream<kUnrepeated>>},
          {"Dwrand", "d", 4, 1, kMakeStream<ListStream<kWeighted>>},
          {"Dswitch1", "d", 2, 1, kMakeStream<SwitchEachValue>},
          {"Dswitch", "d", 2, 1, kMakeStream<SwitchEachStream>}};
}

}  // namespace polebank
