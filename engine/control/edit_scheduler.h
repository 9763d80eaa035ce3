#pragma once

#include <list>
#include <queue>
#include <vector>

#include "engine/audio/tails.h"
#include "engine/control/compiler.h"
#include "engine/control/outbox.h"
#include "engine/control/voice_tracker.h"

namespace polebank {

/// Keeps the frame that commands are for, and turns all the edits of one frame into one new plan.
class EditScheduler {
 public:
  /// All must outlive it.
  EditScheduler(const Format& format, Patch& patch, Outbox& outbox, VoiceTracker& voices);

  [[nodiscard]] Frame frame() const { return frame_; }

  /// See Controller::seek. On the way it removes the parts whose fades are over.
  void seek(Frame frame);

  /// Moves on to the frame of the last order so far, and lets nothing come before that again.
  void waitForAllOrders();

  /// Says that the patch is being changed at this frame. The new plan's order goes first, so that
  /// the orders which follow act on the new graph.
  void begin();

  /// Compiles the plan, if the patch has changed.
  void finish();

  /// Frees the replaced patches that have rung out.
  void freeTails();

  /// Like `finish`, for an engine that will never play.
  void discard();

  /// Begins the removal of something, and returns the frame at which it is to leave the patch.
  Frame beginRemoval(Frame fade);

  /// Takes out the parts whose time has come.
  void sweep();

  /// Begins an edit that puts an empty patch in this one's place.
  void startOver();

  /// The same, but the old patch rings on, and is freed once the audio thread has let it go.
  void startOverAndLetRing();

 private:
  struct RingingPatch {
    std::shared_ptr<const Patch> patch;
    std::unique_ptr<Plan> plan;
    Tail tail;
  };

  std::shared_ptr<const Patch> takePatch();

  const Format& format_;
  Patch& patch_;
  Outbox& outbox_;
  VoiceTracker& voices_;
  Compiler compiler_;
  std::unique_ptr<Plan> plan_;
  Frame frame_ = 0;
  Frame lastEdit_ = 0;
  Frame heldUntil_ = 0;       ///< the frame of the last edit that had to wait
  Order* install_ = nullptr;  ///< waits for the plan of the edits in progress
  Garbage garbage_;
  std::list<RingingPatch> ringing_;
  std::priority_queue<Frame, std::vector<Frame>, std::greater<>> removals_;
};

}  // namespace polebank
