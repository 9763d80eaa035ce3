#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/synths/live_synth.h"

namespace polebank {

/// A SynthDef that is ready to play, with the packs that its Synths are in. They come as they are
/// needed. It lives for as long as anyone has it or one of its Synths sounds.
class SynthInstrument {
 public:
  struct Seat {
    std::shared_ptr<SynthPack> pack;
    int lane;
  };

  /// Throws a Refusal.
  SynthInstrument(SynthDef def, const Format& format, float* audioRows);

  [[nodiscard]] const SynthDef& def() const { return def_; }
  [[nodiscard]] int rate() const { return rate_; }
  [[nodiscard]] CompiledDef& compiled() { return compiled_; }

  /// The number of the control that has that name.
  [[nodiscard]] std::optional<int> findControl(std::string_view name) const;

  /// What one Synth takes if it has a pack to itself, without its delay lines.
  [[nodiscard]] std::size_t packBytes() const;

  /// The first lane that is free, so that Synths stay in few packs.
  Seat takeSeat();

  /// A pack goes with the last seat in it.
  void leave(const Seat& seat);

 private:
  struct Row {
    std::weak_ptr<SynthPack> pack;
    LaneSet taken = 0;
  };

  SynthDef def_;
  int rate_;
  int lanes_;
  CompiledDef compiled_;
  std::vector<Row> packs_;
};

}  // namespace polebank
