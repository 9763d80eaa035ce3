#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>

#include "engine/control/controller.h"
#include "protocol/native/host.h"

namespace polebank {
struct World;
}

namespace polebank::protocol::scsynth {

/// Takes work on buffers to the audio thread, which owns their samples, and never gives it more at
/// once than fits beside a block of sound. What the work has captured is kept until it has run, and
/// is let go on the control thread.
///
/// In a render there is only one thread, so samples are worked on at once.
class Courier {
 public:
  /// Of those on their way at one time. They are half a megabyte, which is quickly copied.
  static constexpr std::size_t kMostSamples = std::size_t{1} << 17U;

  using Piece = std::function<void(std::size_t first, std::size_t end)>;

  /// Both must outlive it.
  Courier(Controller& controller, Host& host) : controller_(controller), host_(host) {}

  /// For what touches no samples.
  void send(std::function<void(World&)> change);

  [[nodiscard]] bool hasRoomFor(std::size_t samples) const {
    return samples + onTheirWay_ <= kMostSamples;
  }

  /// Has `piece` go through `samples` in order, and does `next` once all of that is on its way.
  /// Unless there is room for them all, it must be called in a turn, which it holds.
  void carry(std::size_t samples, const Piece& piece, const Host::Step& next) {
    carryFrom(0, samples, piece, next);
  }

  /// Does `next` when all work so far is done. It must not throw.
  void whenDone(Host::Step next);
  /// The same for a step of a turn, which it holds.
  void waitFor(const Host::Step& next) { whenDone(host_.holdTurnFor(next)); }

  void poll();

 private:
  struct Waiting {
    std::uint64_t fence;
    Host::Step next;
  };

  void carryFrom(std::size_t first, std::size_t samples, const Piece& piece,
                 const Host::Step& next);

  Controller& controller_;
  Host& host_;
  std::deque<Waiting> waiting_;
  std::size_t onTheirWay_ = 0;
};

}  // namespace polebank::protocol::scsynth
