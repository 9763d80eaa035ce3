#include "server/service/shared_buses.h"

#include <fmt/format.h>

#include <array>
#include <atomic>
#include <bit>
#include <boost/interprocess/managed_shared_memory.hpp>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <utility>

#include "engine/control/synth_keeper.h"
#include "engine/refusal.h"
#include "engine/ugens/buses.h"

namespace polebank::server {
namespace {

namespace shm = boost::interprocess;

/// What sclang looks for in the memory, as measured in that of scsynth 3.13.
struct SharedDirectory {
  std::array<std::byte, sizeof(std::string)> unread{};
  shm::offset_ptr<float> controlBuses;

  // An empty vector of the buffers that a scope would read.
  shm::offset_ptr<void> allocator;
  shm::offset_ptr<void> scopes;
  std::size_t scopeCount = 0;
  std::size_t scopeCapacity = 0;
};

/// So that a NaN equals itself.
bool hasSameBits(float a, float b) {
  return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b);
}

}  // namespace

struct SharedBuses::Segment {
  /// sclang does not check a bus's number, so there is room well past the last.
  static constexpr std::size_t kBytes = std::size_t{1} << 20U;

  explicit Segment(std::string segmentName) : name(std::move(segmentName)) {
    shm::shared_memory_object::remove(name.c_str());  // left by a server that was killed
    memory = {shm::create_only, name.c_str(), kBytes, nullptr, shm::permissions(0600)};
  }
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;
  ~Segment() { shm::shared_memory_object::remove(name.c_str()); }

  std::string name;
  shm::managed_shared_memory memory;
};

SharedBuses::SharedBuses(int port) : known_(ControlBuses::kCount) {
  try {
    segment_ = std::make_unique<Segment>(fmt::format("SuperColliderServer_{}", port));
    shm::managed_shared_memory& memory = segment_->memory;
    SharedDirectory* directory = memory.construct<SharedDirectory>(segment_->name.c_str())();
    shared_ = {memory.construct<float>(shm::anonymous_instance)[known_.size()](0.0F),
               known_.size()};
    directory->controlBuses = shared_.data();
  } catch (const shm::interprocess_exception& error) {
    throw Refusal("cannot share the control buses with sclang: {}", error.what());
  }
}

SharedBuses::~SharedBuses() = default;

void SharedBuses::takeWrites(const std::function<void(int bus, float value)>& set) {
  if (std::memcmp(shared_.data(), known_.data(), shared_.size_bytes()) == 0) return;
  for (int bus = 0; bus < ControlBuses::kCount; ++bus) {
    const float value = std::atomic_ref(shared_[bus]).load(std::memory_order_relaxed);
    if (!hasSameBits(std::exchange(known_[bus], value), value)) set(bus, value);
  }
}

void SharedBuses::show(const SynthKeeper& synths) {
  for (int bus = 0; bus < ControlBuses::kCount; ++bus) {
    const float value = synths.readBus(bus);
    float expected = known_[bus];
    // A value that a client has just written is left for `takeWrites`.
    if (!hasSameBits(value, expected) &&
        std::atomic_ref(shared_[bus]).compare_exchange_strong(expected, value)) {
      known_[bus] = value;
    }
  }
}

}  // namespace polebank::server
