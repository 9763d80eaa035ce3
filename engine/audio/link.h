// All that the control thread and the audio thread share.
#pragma once

#include <atomic>
#include <cstdint>
#include <variant>

#include "engine/ramp.h"
#include "engine/spsc_queue.h"
#include "engine/synths/synth_order.h"
#include "engine/units/environment.h"
#include "engine/voice_id.h"

namespace polebank {

class Parameter;
class SynthPlayer;
class VoiceValues;
class Voices;
struct Plan;
struct Tail;

/// What the audio thread can be told to do. The control thread keeps whatever an order points to
/// alive until a later Fence has passed.
namespace order {

struct Change {
  Parameter* parameter = nullptr;
  Move move;
};

struct StartNote {
  Voices* voices;
  float key;
  float velocity;
  Frame length = kNever;
  std::uint32_t serial = 0;
  bool isFollowed = false;      ///< its end is to be reported
  std::uint32_t takesOver = 0;  ///< the serial of a note whose voice it is to go on in
};

struct ReleaseNote {
  Voices* voices;
  float key;
};

struct ChangeVoice {
  Voices* voices;
  std::uint32_t serial;
  VoiceValues* values;
  Parameter* shared;  ///< what `values` stand in for; null for 1
  float target;
  Frame frames;
};

struct ChangeVelocity {
  Voices* voices;
  std::uint32_t serial;
  float velocity;
};

struct ActOnVoice {
  Voices* voices;
  std::uint32_t serial;
  VoiceAction action;
  Frame delay;  ///< of a release or a stop
};

struct Silence {
  Voices* voices;
};

struct Install {
  const Plan* plan;
};

/// The patch that the next Install replaces is to ring on.
struct LetRing {
  Tail* tail;
};

struct EndTails {
  Frame fade;
};

struct SetTransport {
  Transport transport;
};

/// Its frame is the first of a slice.
struct ToSynths {
  SynthPlayer* player;
  SynthOrder order;
};

struct Fence {
  std::uint64_t number;
};

}  // namespace order

struct Order {
  Frame frame = 0;
  std::variant<order::Change, order::StartNote, order::ReleaseNote, order::ChangeVoice,
               order::ChangeVelocity, order::ActOnVoice, order::Silence, order::Install,
               order::LetRing, order::EndTails, order::SetTransport, order::ToSynths, order::Fence>
      action;
};

/// A voice was reset because one of its signals was not finite.
struct Fault {
  std::uint64_t instrument = 0;
  float key = 0;
};

/// The audio thread alone writes these, and anyone may read them.
struct Meters {
  std::atomic<int> voices = 0;  ///< sounding now, without /main's
  std::atomic<std::uint64_t> stolen = 0;
  std::atomic<std::uint64_t> shed = 0;
  std::atomic<std::uint64_t> faults = 0;
  std::atomic<std::uint64_t> clipped = 0;  ///< samples
};

struct Link {
  static constexpr std::size_t kMostOrders = 16'384;
  static constexpr std::size_t kMostFollowedVoices = 32'768;

  SpscQueue<Order> orders{kMostOrders};
  SpscQueue<Fault> faults{64};  ///< past that they are only counted
  /// Each followed voice is reported once, and their number is limited, so this never fills up.
  SpscQueue<VoiceId> endedVoices{2 * kMostFollowedVoices};
  Meters meters;

  /// The control thread hands its address to new kernels, and changes its rate only while no thread
  /// is rendering.
  Environment environment;

  /// The first frame that the audio thread has not begun, and so the first that an order can reach.
  std::atomic<Frame> nextFrame = 0;
  /// The last Fence that has passed. Every order sent before it has been carried out.
  std::atomic<std::uint64_t> fence = 0;
};

static_assert(std::atomic<std::uint64_t>::is_always_lock_free);

}  // namespace polebank
