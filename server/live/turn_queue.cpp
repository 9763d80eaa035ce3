#include "server/live/turn_queue.h"

#include <exception>
#include <new>

#include "engine/refusal.h"
#include "io/local_disk.h"

namespace polebank::server {

void TurnQueue::add(const protocol::Message& command, const protocol::Peer& sender,
                    const Step& step) {
  constexpr std::size_t kBytesOfATurn = 256;
  Turn turn{{command.address, {}}, sender, step, protocol::bytesOf(command) + kBytesOfATurn};
  if (!command.arguments.empty() && protocol::numberIn(command.arguments[0])) {
    turn.command.arguments.push_back(command.arguments[0]);
  }
  if (holds_ == 0 && (isInStep() ? offspring_ == 0 : waiting_.empty())) {
    take(turn);
    return;
  }
  if (bytes_ + turn.bytes > kMaxBytes) {
    throw Refusal("the limit of {} MiB of commands waiting for the disk is reached",
                  kMaxBytes >> 20U);
  }
  bytes_ += turn.bytes;
  waiting_.insert(isInStep() ? waiting_.begin() + offspring_++ : waiting_.end(), std::move(turn));
}

void TurnQueue::take(const Turn& turn) {
  if (!isInStep()) offspring_ = 0;
  const Turn* outer = std::exchange(inHand_, &turn);
  try {
    turn.step();
  } catch (...) {
    inHand_ = outer;
    throw;
  }
  inHand_ = outer;
}

/// By now there is no caller to hand a refusal to.
void TurnQueue::takeLate(const Turn& turn) {
  prepare_();
  try {
    take(turn);
  } catch (const Refusal& refusal) {
    responder_.refuse(turn.sender, turn.command, refusal.what());
  } catch (const std::bad_alloc&) {
    responder_.refuse(turn.sender, turn.command, "the machine has no memory for that");
  }
}

void TurnQueue::offload(const protocol::Host::SlowWork& work, const io::SampleFolders& samples,
                        const std::string& root) {
  const Turn turn{inHand_->command, inHand_->sender, {}};
  const bool isFromHere = turn.sender.isNobody() || turn.sender.host.isLoopback();
  const auto reach = isFromHere ? io::LocalDisk::Reach::kAll : io::LocalDisk::Reach::kSamples;
  const auto onDisk = [=, this]() -> BackgroundJobs::Finish {
    Step next;
    try {
      next = work(io::LocalDisk(samples, root, reach));
    } catch (...) {
      next = [error = std::current_exception()] { std::rethrow_exception(error); };
    }
    return [this, turn, next = std::move(next)] {
      --holds_;
      takeLate({turn.command, turn.sender, next});
    };
  };
  jobs_.add(onDisk, [=, this](const std::string& why) {
    responder_.refuse(turn.sender, turn.command, why);
  });
  ++holds_;
}

TurnQueue::Step TurnQueue::holdFor(const Step& next) {
  ++holds_;
  return [this, turn = Turn{inHand_->command, inHand_->sender, next}] {
    --holds_;
    takeLate(turn);
  };
}

void TurnQueue::poll(const std::function<bool()>& isOverdue) {
  jobs_.poll();
  while (holds_ == 0 && !waiting_.empty() && !isOverdue()) {
    const Turn turn = std::move(waiting_.front());
    waiting_.pop_front();
    bytes_ -= turn.bytes;
    takeLate(turn);
  }
}

}  // namespace polebank::server
