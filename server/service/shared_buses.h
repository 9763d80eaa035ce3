#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace polebank {
class SynthKeeper;
}

namespace polebank::server {

/// A copy of the control buses in the shared memory that sclang opens for a server on its own
/// machine. Without it each boot posts an error. It is how `getSynchronous` and `setSynchronous`
/// work. Only the control thread touches it, so no other program can hold up the sound.
class SharedBuses {
 public:
  /// It is known by the server's port. Throws a Refusal.
  explicit SharedBuses(int port);
  SharedBuses(const SharedBuses&) = delete;
  SharedBuses& operator=(const SharedBuses&) = delete;
  ~SharedBuses();

  /// Calls `set` for each bus that a client has written since the last call.
  void takeWrites(const std::function<void(int bus, float value)>& set);

  void show(const SynthKeeper& synths);

 private:
  struct Segment;

  std::unique_ptr<Segment> segment_;
  std::span<float> shared_;
  std::vector<float> known_;  ///< what `shared_` held when it was last seen
};

}  // namespace polebank::server
