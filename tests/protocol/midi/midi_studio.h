// What the tests of MIDI share: ways to play it, and to see what the voices make of it.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "protocol/playback/rehearsal.h"
#include "protocol/playback/score_files.h"
#include "protocol/playback/score_player.h"
#include "tests/support/studio.h"

namespace polebank::test {

/// While its gate is open, each voice of /i holds a hundredth of one of its note's outputs.
inline std::string watching(const std::string& output, const std::string& name = "i",
                            const std::string& side = "left") {
  return fmt::format(R"(
    /new /{0} instrument
    /new /{0}/amp vca gain 0
    /connect /{0}/note/{1} /{0}/amp 0.01
    /connect /{0}/note/gate /{0}/amp/gain
    /connect /{0}/amp /{0}/out/{2}
  )",
                     name, output, side);
}

/// "90 45 7f, 80 45 00" as lines of /midi.
inline std::string bytes(const std::string& hex) {
  std::string lines = "/midi";
  std::istringstream words(hex);
  for (std::string word; words >> word;) {
    lines +=
        fmt::format(" {}{}", std::stoi(word, nullptr, 16), word.ends_with(',') ? "\n/midi" : "");
  }
  return lines + "\n";
}

/// Watched values add up past full scale, which must not turn down those that follow.
inline Format unlimited() {
  return {.overs = Overs::kClip};
}

class Midi : public testing::Test {
 protected:
  /// The sum over the voices of what is being watched, once `hex` has been played.
  double after(const std::string& hex) {
    if (!hex.empty()) studio.send(bytes(hex));
    last = studio.play(2'000);
    return std::round(last.left().back() * 1e5) / 1e3;
  }

  double get(const char* path) {
    return studio.engine().controller().patch().settable(Path(path)).value().target();
  }

  Studio studio{unlimited()};
  Take last;
};

using Files = std::vector<std::pair<std::string, std::string>>;

inline Samples playFiles(const Files& files, Frame frames) {
  protocol::Score score;
  for (const auto& [name, bytes] : files) addFile(score, name, bytes);
  checkScore(score, {});
  Studio studio(unlimited());
  protocol::ScorePlayer(score, studio.router(), [](const std::string& mistake) {
    FAIL() << mistake;
  }).playUntil(frames);
  return studio.play(frames).left();
}

}  // namespace polebank::test
