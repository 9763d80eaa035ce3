#pragma once

#include "engine/control/edit_scheduler.h"

namespace polebank {

/// Moves inputs, depths and levels from the scheduler's frame on, and keeps what the control thread
/// knows of each in step with what the audio thread plays.
class ValueSetter {
 public:
  /// All must outlive it.
  ValueSetter(const Format& format, const EditScheduler& edits, Outbox& outbox)
      : format_(format), edits_(edits), outbox_(outbox) {}

  void set(InputPort input, Move move);
  void set(Ramp& known, Parameter& live, Move move);
  void set(Parameter& live, Move move);

  /// When the last move so far will be over.
  [[nodiscard]] Frame busyUntil() const { return busyUntil_; }
  void startOver() { busyUntil_ = edits_.frame(); }

 private:
  void setSolved(InputPort input, Move move);

  const Format& format_;
  const EditScheduler& edits_;
  Outbox& outbox_;
  Frame busyUntil_ = 0;
};

}  // namespace polebank
