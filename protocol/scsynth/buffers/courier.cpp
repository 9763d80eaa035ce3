#include "protocol/scsynth/buffers/courier.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "engine/control/synth_keeper.h"

namespace polebank::protocol::scsynth {
namespace {

class CarriedJob final : public WorldJob {
 public:
  explicit CarriedJob(std::function<void(World&)> work) : work_(std::move(work)) {}

  void run(World& world) noexcept override { work_(world); }

 private:
  std::function<void(World&)> work_;
};

}  // namespace

void Courier::send(std::function<void(World&)> change) {
  controller_.synths().run(std::make_shared<CarriedJob>(std::move(change)));
}

void Courier::carryFrom(std::size_t first, std::size_t samples, const Piece& piece,
                        const Host::Step& next) {
  const std::size_t end =
      host_.isLive() ? std::min(samples, first + kMostSamples - onTheirWay_) : samples;
  if (!host_.isLive()) {
    piece(first, end);
  } else if (end > first) {
    send([=](World&) { piece(first, end); });
    onTheirWay_ += end - first;
    whenDone([=, this] { onTheirWay_ -= end - first; });
  }
  if (end == samples) {
    next();
  } else {
    waitFor([=, this] { carryFrom(end, samples, piece, next); });
  }
}

void Courier::whenDone(Host::Step next) {
  if (host_.isLive()) {
    waiting_.push_back({controller_.fence(), std::move(next)});
  } else {
    next();
  }
}

void Courier::poll() {
  while (!waiting_.empty() && controller_.hasPassed(waiting_.front().fence)) {
    const Host::Step next = std::move(waiting_.front().next);
    waiting_.pop_front();
    next();
  }
}

}  // namespace polebank::protocol::scsynth
