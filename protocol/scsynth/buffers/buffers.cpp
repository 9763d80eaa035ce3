#include "protocol/scsynth/buffers/buffers.h"

#include <unistd.h>

#include <cstdint>
#include <exception>

#include "engine/control/synth_keeper.h"
#include "protocol/scsynth/buffers/disk_stream.h"

namespace polebank::protocol::scsynth {
namespace {

/// The system would promise more, and then end the program when the buffers came to be used.
std::size_t memoryForBuffers() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) / 4 * 3) *
         static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

std::size_t bytesIn(const std::shared_ptr<Buffer>& buffer) {
  return buffer ? buffer->samples().size_bytes() : 0;
}

}  // namespace

Buffers::Buffers(Controller& controller, Host& host, const Replies& replies)
    : controller_(controller),
      host_(host),
      replies_(replies),
      courier_(controller, host),
      room_(memoryForBuffers()) {}

/// The engine lives on, so it is left what it may still be using.
Buffers::~Buffers() {
  try {
    while (!files_.empty()) {
      if (const auto trouble = detachFile(files_.begin()->first)->close()) host_.warn(*trouble);
    }
    while (!buffers_.empty()) put(buffers_.begin()->first, nullptr);
  } catch (const std::exception&) {
    return;  // there is no memory even to give it back
  }
}

std::shared_ptr<Buffer> Buffers::find(int number) const {
  const auto found = buffers_.find(number);
  return found == buffers_.end() ? nullptr : found->second;
}

std::shared_ptr<Buffer> Buffers::at(int number) const {
  std::shared_ptr<Buffer> buffer = find(number);
  if (!buffer) throw Refusal("buffer {} is not allocated", number);
  return buffer;
}

std::size_t Buffers::roomFor(int number) const {
  return room_ + bytesIn(find(number));
}

void Buffers::put(int number, const std::shared_ptr<Buffer>& buffer) {
  const std::shared_ptr<Buffer> old = find(number);
  if (old == buffer) return;
  courier_.send([number, buffer, old](World& world) {
    world.buffers[number] = buffer ? &buffer->asPlayed() : nullptr;
  });
  controller_.synths().buffers()[number] = buffer ? &buffer->shape() : nullptr;
  room_ = room_ + bytesIn(old) - bytesIn(buffer);
  if (buffer) {
    buffers_[number] = buffer;
  } else {
    buffers_.erase(number);
  }
}

void Buffers::setRate(int number, double rate) {
  const std::shared_ptr<Buffer> buffer = at(number);
  buffer->shape().rate = rate;
  courier_.send([buffer, rate](World&) { buffer->asPlayed().rate = rate; });
}

void Buffers::checkRoomForFile(int number) const {
  if (files_.size() == kMaxOpenFiles && !files_.contains(number)) {
    throw Refusal("{} buffers have a file open already, which is the limit", kMaxOpenFiles);
  }
}

void Buffers::attachFile(int number, const std::shared_ptr<DiskStream>& stream, const Peer& owner) {
  files_[number] = {stream, owner};
  courier_.send(
      [buffer = at(number), stream](World&) { buffer->asPlayed().disk = &stream->ring(); });
}

std::shared_ptr<DiskStream> Buffers::detachFile(int number) {
  std::shared_ptr<DiskStream> stream = std::move(files_.extract(number).mapped().stream);
  courier_.send([buffer = at(number), stream](World&) { buffer->asPlayed().disk = nullptr; });
  return stream;
}

void Buffers::closeFile(int number, const AfterClosing& next) {
  if (!files_.contains(number)) {
    next(std::nullopt);
    return;
  }
  courier_.waitFor([this, next, stream = detachFile(number)] {
    host_.offload([=](const Disk&) { return std::bind_front(next, stream->close()); });
  });
}

void Buffers::report(const Peer& peer, const std::string& address, int number,
                     const std::string& trouble) const {
  host_.warn(trouble);
  replies_.send(peer, {"/fail", {address, trouble, std::int64_t{number}}});
}

Buffers::Claim Buffers::claim(int number) {
  Claim claim = claims_[number].lock();
  if (!claim) claims_[number] = claim = std::make_shared<const int>(number);
  return claim;
}

bool Buffers::isClaimed(int number) const {
  const auto found = claims_.find(number);
  return found != claims_.end() && !found->second.expired();
}

void Buffers::complete(const Host::Step& completion, const Peer& sender,
                       std::optional<Message> done) {
  sendWhatIsOwed();
  if (done) owed_.emplace(sender, *std::move(done));
  try {
    completion();
  } catch (const Refusal&) {
    sendWhatIsOwed();
    throw;
  }
  sendWhatIsOwed();
}

void Buffers::sendWhatIsOwed() {
  if (const auto owed = std::exchange(owed_, std::nullopt))
    replies_.send(owed->first, owed->second);
}

void Buffers::poll() {
  courier_.poll();
  for (const auto& [number, file] : files_) {
    if (!host_.isLive()) file.stream->keepUp();
    if (const auto trouble = file.stream->takeTrouble()) {
      report(file.owner, file.stream->ring().records() ? "/b_write" : "/b_read", number, *trouble);
    }
  }
}

}  // namespace polebank::protocol::scsynth
