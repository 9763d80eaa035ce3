// Plays a built-in instrument as /p, for the tests of the bank.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "protocol/native/presets.h"
#include "tests/protocol/bank/loudness.h"
#include "tests/support/studio.h"

namespace polebank::test {

/// All but the drums.
inline std::vector<protocol::Preset> pitchedPresets() {
  std::vector<protocol::Preset> all = protocol::presets();
  std::erase_if(all, [](const protocol::Preset& preset) { return preset.family() == "drum"; });
  return all;
}

class Audition {
 public:
  /// No limiter hides a peak, and even a bass has the voices for a chord.
  explicit Audition(std::string_view preset, int rate = kRate)
      : rate_(rate), studio_({.rate = rate, .overs = Overs::kClip}) {
    studio_.send(fmt::format("/new /p instrument preset {} voices 8", preset));
  }

  /// The sound of `lines`, after the last notes have been stopped.
  Take play(const std::string& lines, double seconds) {
    studio_.send("/panic");
    studio_.playSeconds(0.02);
    studio_.send(lines);
    return studio_.playSeconds(seconds);
  }

  Take note(int key, double seconds, double velocity = 0.8) {
    return play(fmt::format("/note /p {} {}", key, velocity), seconds);
  }

  /// A second is enough for the slowest attack, and for a whole window after it.
  double loudnessOf(int key, double velocity = 0.8) { return loudness(note(key, 1, velocity)); }

  [[nodiscard]] double loudness(const Take& take) const {
    return loudestLufs(take.left(), take.right(), rate_);
  }

  [[nodiscard]] int voices() const { return studio_.voices(); }

 private:
  int rate_;
  Studio studio_;
};

}  // namespace polebank::test
