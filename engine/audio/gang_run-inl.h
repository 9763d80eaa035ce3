// Plays like nodes of /main together. With its one voice /main would leave all other lanes idle, so
// here a lane is a node. Signals are turned on their way in and out, and travel between gangs on
// the nodes' buses. Each node keeps its own state, so an edit can form new gangs at no cost.
#if defined(POLEBANK_AUDIO_GANG_RUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_GANG_RUN_INL_H
#undef POLEBANK_AUDIO_GANG_RUN_INL_H
#else
#define POLEBANK_AUDIO_GANG_RUN_INL_H
#endif

#include <algorithm>

#include "engine/audio/mono-inl.h"
#include "engine/audio/voices.h"
#include "engine/simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class GangRun {
 public:
  HWY_INLINE GangRun(Workspace& workspace, Voices& voices, Frame first, Frame end)
      : buffers_(workspace.first.buffers),
        voice_(voices.packs().front()),
        first_(first),
        end_(end),
        frames_(static_cast<int>(end - first)) {
    run_.frames = frames_;
    run_.time = static_cast<float>(first - lastReview(first));
    everyLane_.startsAt.fill(voice_.startsAt[0]);
  }

  void perform(std::span<const Step> gang) {
    const Step& leader = gang.front();
    if (voice_.startsAt[0] > run_.time) {  // it is resting after a fault
      silence(gang);
      return;
    }
    for (std::size_t port = 0; port < leader.inputs.size(); ++port) {
      run_.in[port] = gatherInput(gang, port, buffers_[static_cast<Buffer>(port)]);
    }
    for (std::size_t port = 0; port < leader.outputs.size(); ++port) {
      run_.out[port] = {buffers_[kFirstFreeBuffer + static_cast<Buffer>(port)],
                        leader.outputs[port].wanted};
    }

    Kernel& kernel = leader.node->kernel();
    if (gang.size() == 1) {
      run_.voices = &voice_;
      run_.state = leader.node->state().row(0, 0);
      kernel.process(run_);
    } else {
      everyLane_.count = static_cast<int>(gang.size());
      run_.voices = &everyLane_;
      run_.state = state_.data();
      const Kernel::Traits& traits = kernel.traits();
      int rows = gatherState(gang, 0, traits.stateRows - traits.spareRows);
      if (traits.spareRows > 0 && kernel.usesSpareRows(run_)) {
        rows = gatherState(gang, rows, traits.stateRows);
      }
      kernel.process(run_);
      scatterState(gang, rows);
    }

    for (std::size_t port = 0; port < leader.outputs.size(); ++port) {
      if (run_.out[port].wanted) scatterOutput(gang, port);
    }
  }

 private:
  /// The lanes that are left over copy the last node, so that they add no edges of their own.
  HWY_INLINE static std::size_t memberAt(std::size_t lane, std::span<const Step> gang) {
    return std::min(lane, gang.size() - 1);
  }

  HWY_INLINE Signal gatherInput(std::span<const Step> gang, std::size_t port, float* rows) {
    std::array<Signal, kLanes> signals;
    bool steady = true;
    for (std::size_t i = 0; i < gang.size(); ++i) {
      const PlannedInput& input = gang[i].inputs[port];
      signals[i] = input.value->read(first_, end_);
      if (!input.isBare) {
        signals[i] = addBusTaps(signals[i], input.busTaps, first_, end_, sums_[i]);
      }
      steady = steady && signals[i].steady();
    }
    if (gang.size() == 1) return spread(signals[0], frames_, rows);
    if (steady) {
      for (std::size_t i = 0; i < kLanes; ++i) rows[i] = *signals[memberAt(i, gang)].rows;
      return {rows, 0};
    }
    for (int frame = 0; frame < frames_; frame += kLanes) {
      turnIntoRows(rows + frame * kLanes, [&](std::size_t lane) {
        return MonoReader(signals[memberAt(lane, gang)]).from(frame);
      });
    }
    return {rows, kLanes};
  }

  /// It goes by whole squares, and returns the row that it got to.
  int gatherState(std::span<const Step> gang, int row, int endRow) {
    for (; row < endRow; row += kLanes) {
      turnIntoRows(state_.data() + row * kLanes, [&](std::size_t lane) {
        return hn::LoadU(kFloats, gang[memberAt(lane, gang)].node->compactState() + row);
      });
    }
    return row;
  }

  void scatterState(std::span<const Step> gang, int rows) {
    std::array<float*, kLanes> states;
    for (std::size_t i = 0; i < gang.size(); ++i) states[i] = gang[i].node->compactState();
    turnOutOfRows(state_.data(), rows, std::span(states).first(gang.size()));
  }

  /// Writes `kLanes` rows, of which each lane is what `vectorOf` gives for it.
  template <class Source>
  HWY_INLINE static void turnIntoRows(float* rows, Source vectorOf) {
    Square square;
    for (std::size_t lane = 0; lane < kLanes; ++lane) square[lane] = vectorOf(lane);
    transposeSquare(square);
    for (int i = 0; i < kLanes; ++i) store(square[i], rows, i);
  }

  /// Writes each lane of `count` rows to its own target, running over to a whole vector.
  static void turnOutOfRows(const float* rows, int count, std::span<float* const> targets) {
    for (int first = 0; first < count; first += kLanes) {
      Square square;
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) square[i] = load(rows, first + i);
      transposeSquare(square);
      for (std::size_t i = 0; i < targets.size(); ++i) storeMono(square[i], targets[i] + first);
    }
  }

  HWY_INLINE void scatterOutput(std::span<const Step> gang, std::size_t port) {
    float* rows = run_.out[port].rows;
    const bool steady = run_.out[port].steady;
    const int count = steady ? 1 : frames_;
    dropBrokenSamples(rows, count, gang.size());
    std::array<float*, kLanes> buses;
    for (std::size_t i = 0; i < gang.size(); ++i) {
      buses[i] = gang[i].node->bus(port).write(first_, end_, steady);
      *gang[i].node->lastOutput(0, port) = rows[(count - 1) * kLanes + i];
      if (steady) fillMono(rows[i], buses[i], frames_);
    }
    if (steady) return;
    if (gang.size() == 1) {
      for (int i = 0; i < frames_; ++i) buses[0][i] = rows[i * kLanes];
      return;
    }
    turnOutOfRows(rows, frames_, std::span(buses).first(gang.size()));
  }

  /// A bus may reach every voice of every instrument, so nothing but numbers may get onto it.
  HWY_INLINE void dropBrokenSamples(float* rows, int count, std::size_t members) {
    const Mask isBroken = hn::Not(largestSize({rows, kLanes}, count) < splat(kLargestSample));
    if (HWY_LIKELY(!any(hn::And(isBroken, hn::FirstN(kFloats, members))))) return;
    voice_.broken[0] = 1;
    for (int i = 0; i < count; ++i) {
      const Vec sample = load(rows, i);
      store(hn::IfThenElseZero(hn::Abs(sample) < splat(kLargestSample), sample), rows, i);
    }
  }

  void silence(std::span<const Step> gang) const {
    for (const Step& step : gang) {
      for (std::size_t port = 0; port < step.outputs.size(); ++port) {
        fillMono(0, step.node->bus(port).write(first_, end_, true), frames_);
      }
    }
  }

  VoicePack everyLane_;
  alignas(kVectorAlignment) std::array<float, kMostGangRows * kLanes> state_;
  std::array<MonoSlice, kLanes> sums_;
  Buffers& buffers_;
  VoicePack& voice_;
  Frame first_;
  Frame end_;
  int frames_;
  Run run_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
