// How one task is played: which nodes of which voices share the lanes of a vector, and where each
// finds its inputs. That follows the notes that are sounding, so the audio thread works it out.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/audio/buffer_pool.h"
#include "engine/audio/plan.h"

namespace polebank {

/// The voices of one pack added up, for a bus or a channel of the device.
struct alignas(kVectorAlignment) Sum {
  MonoSlice samples;
  bool isUsed = false;  ///< if not, it is silent whatever it holds
};

/// One pack of one stage.
struct Part {
  const Stage* stage;
  VoicePack* voices;
  int pack;
  Sum* sums;
};

/// The work that a thread takes at a time.
using Task = std::span<const Part>;

/// One step of one part.
struct Member {
  const Step* step;
  const Part* part;
  float* state;  ///< the node's, for that pack
  PortSet wanted;
};

struct alignas(kVectorAlignment) Row {
  std::array<float, kMaxLanes> lanes;
};

/// Connections from one buffer, at depths that are at rest, into any lanes of a batch.
struct alignas(kVectorAlignment) Feed {
  std::array<std::int32_t, kMaxLanes> places;  ///< of each lane's source in the buffer
  std::array<float, kMaxLanes> depths;         ///< 0 in the lanes that it does not feed
};

/// A part of an input's sum.
struct Term {
  enum class Kind : std::uint8_t {
    kFeed,
    kOwnValue,  ///< one member's value, if it may move or differ from voice to voice
    kTap        ///< one connection, if its depth may move or it comes from another stage
  };
  Kind kind;
  std::uint8_t member;
  std::uint8_t lateBy;     ///< frames
  std::uint8_t firstLane;  ///< of a tap's voices in `source`
  const Buffer* source;
  Feed* feed;
  const Tap* tap;
};

/// An input that is more than a constant.
struct WiredInput {
  int port;
  const Row* values;
  std::span<const Term> terms;
  Buffer* sum;  ///< null if the input is just the source of its one term
};

/// Members that one call of a kernel plays, each in the segment of the same number.
struct Batch {
  std::span<Member> members;
  std::span<const WiredInput> inputs;
  Kernel* kernel = nullptr;
  Segment* segments = nullptr;
  int stateRows = 0;
  int loopSize = 0;            ///< if it begins a loop: how many batches that has
  PortSet wanted = 0;          ///< by any member
  PortSet read = 0;            ///< the outputs that other batches read
  bool sends = false;          ///< any member does
  bool pairsWithNext = false;  ///< they are alike, and neither feeds the other
  std::array<Buffer*, kMaxOutputs> outputs{};
  Run run;  ///< with its constant inputs in place

  [[nodiscard]] const Step& step() const noexcept { return *members.front().step; }
};

/// Hands out items until it is cleared. The caller has made sure that there are enough.
template <class T>
class Arena {
 public:
  explicit Arena(int capacity) : items_(capacity) {}

  T& add(const T& item) noexcept { return items_[used_++] = item; }
  void clear() noexcept { used_ = 0; }

  [[nodiscard]] T* begin() noexcept { return items_.data(); }
  [[nodiscard]] T* end() noexcept { return items_.data() + used_; }
  [[nodiscard]] int room() const noexcept { return static_cast<int>(items_.size() - used_); }

 private:
  std::vector<T> items_;
  std::size_t used_ = 0;
};

}  // namespace polebank
