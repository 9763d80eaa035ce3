#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "engine/control/edit_scheduler.h"
#include "engine/control/synth_instrument.h"
#include "engine/synths/synth_player.h"

namespace polebank {

/// The control thread's side of SynthDefs. It does all the allocating for their Synths, and keeps
/// each alive until the audio thread has let it go.
///
/// All happens at the controller's frame. A Synth starts at that very frame, and the rest takes
/// effect with the slice that the frame is in. A call about a Synth that has ended does nothing.
class SynthKeeper {
 public:
  /// All must outlive it.
  SynthKeeper(const Format& format, EditScheduler& edits, Outbox& outbox);
  SynthKeeper(const SynthKeeper&) = delete;
  SynthKeeper& operator=(const SynthKeeper&) = delete;
  ~SynthKeeper();

  /// Throws a Refusal that names the SynthDef and the cause.
  std::shared_ptr<SynthInstrument> define(SynthDef def);

  /// `controls` has a value for each. It runs next after the Synth `after`, or first if that is 0.
  /// If the rate has changed, `instrument` is made anew. Throws a Refusal if a limit is in the way.
  SynthId start(std::shared_ptr<SynthInstrument>& instrument, std::vector<float> controls,
                SynthId after, int node = 0);
  void move(SynthId id, SynthId after);

  /// It also comes off its bus. A control that does not exist is passed over.
  void set(SynthId id, int control, float value);
  /// Off its bus, a control has its own value again.
  void map(SynthId id, int control, BusMap map);

  // These fade it.
  void setRunning(SynthId id, bool isRunning);
  void stop(SynthId id);
  void stopAll();

  /// `bus` is below ControlBuses::kCount.
  void writeBus(int bus, float value);
  /// What was last written, by a Synth or by `writeBus`, even if that is still on its way.
  [[nodiscard]] float readBus(int bus) const;

  /// The job runs before that slice's Synths, but after all earlier jobs, and is kept until it has.
  void run(std::shared_ptr<WorldJob> job);

  /// The buffers as they will be once all jobs so far have run, for the sizes of new Synths.
  [[nodiscard]] BufferTable buffers();

  /// Each Synth's end is listed once, however it came, and from then on its id means nothing.
  std::vector<SynthNews> takeNews();

  /// For an engine that will never play.
  void discard();

  /// Whether anything has been asked of it. Until then it takes no memory.
  [[nodiscard]] bool isInUse() const { return player_ != nullptr; }
  /// With those that fade out.
  [[nodiscard]] std::size_t count() const { return synths_.size(); }

 private:
  struct Synth;

  struct BusWrite {
    std::uint32_t count = 0;
    float value = 0;
  };

  SynthPlayer& player();
  [[nodiscard]] Synth* find(SynthId id) const;
  [[nodiscard]] Frame slice() const { return startOfSlice(edits_.frame()); }
  void send(Frame frame, const SynthOrder& order);
  void place(Synth& synth, SynthId after);
  void allot(Synth& synth);
  void forget(SynthId id, Garbage& garbage);

  const Format& format_;
  EditScheduler& edits_;
  Outbox& outbox_;
  std::unique_ptr<SynthPlayer> player_;
  std::map<SynthId, std::shared_ptr<Synth>> synths_;
  std::vector<SoundBuffer*> buffers_;
  std::vector<BusWrite> busWrites_;
  std::vector<SynthNews> discarded_;
  SynthId lastId_ = 0;
  std::size_t bytes_ = 0;

  /// Each change to the order builds on the last, so none may be played before this.
  Frame lastMove_ = 0;
  Frame lastJob_ = 0;
};

}  // namespace polebank
