// The tree's effect on the sound, beside real scsynth.
#include <gtest/gtest.h>

#include <cstddef>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "protocol/osc/packet.h"
#include "tests/support/scsynth.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

/// Steps that are far enough apart for a fade to be over. Only where each ends is compared.
class SteppedScore {
 public:
  void define(const std::string& name, const std::string& text) {
    cues_.push_back({0, receive(synthDefOf(name, text))});
  }

  void step(const std::string& lines) {
    steps_.push_back(lines);
    for (auto& timed : protocol::decodePacket(bundleOf({}, lines))) {
      for (protocol::Argument& each : timed.message.arguments) {
        // scsynth misreads doubles.
        if (const auto* number = std::get_if<double>(&each)) each = static_cast<float>(*number);
      }
      cues_.push_back({secondsOf(steps_.size()), std::move(timed.message)});
    }
  }

  void expectSameAsScsynth() const {
    const double seconds = secondsOf(steps_.size() + 1);
    const Take theirs = onScsynth(cues_, seconds);
    const Take ours = onPolebank(cues_, seconds);
    bool isHeard = false;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const std::size_t last = (i + 2) * kStepFrames - 1;
      ASSERT_NEAR(ours.left()[last], theirs.left()[last], 1e-6)
          << "step " << i << ": " << steps_[i];
      isHeard = isHeard || theirs.left()[last] != 0;
    }
    EXPECT_TRUE(isHeard);
  }

 private:
  static constexpr std::size_t kStepFrames = 1'280;

  static double secondsOf(std::size_t steps) {
    return static_cast<double>(steps * kStepFrames) / kRate;
  }

  std::vector<Cue> cues_;
  std::vector<std::string> steps_;
};

/// No two of these commute, so any mistake in the order is heard.
constexpr const char* kStage = R"(ReplaceOut.ar(0, In.ar(0) * -0.9 + \add.kr(0)))";

/// Groups 1 to 4 stay at the top, and hold Groups 5 to 8. Synths come and go anywhere.
class TreeShuffler {
 public:
  static constexpr const char* kGroups = "/g_new 1 1 0 2 1 0 3 1 0 4 1 0 5 0 1 6 1 1 7 0 3 8 0 4";

  explicit TreeShuffler(unsigned seed) : dice_(seed) {}

  std::string next() {
    if (synths_.size() < 3) return newSynth(below(2), 1 + below(8));
    const int synth = takeSynth();
    const int other = synths_[below(synths_.size())];
    const int kind = below(11);
    if (kind == 0) return fmt::format("/n_free {}", synth);
    if (kind == 1) return newSynth(4, synth);
    synths_.push_back(synth);
    switch (kind) {
      case 2: return newSynth(below(2), below(9));
      case 3: return newSynth(2 + below(2), below(2) == 0 ? other : 1 + below(8));
      case 4: return fmt::format("/n_before {} {}", synth, other);
      case 5: return fmt::format("/n_after {} {} {} {}", synth, other, 1 + below(2), 3 + below(2));
      case 6: return fmt::format("/g_head {} {}", 1 + below(4), 5 + below(4));
      case 7: return fmt::format("/g_tail {} {}", below(9), synth);
      case 8: return fmt::format("/n_order 0 {} {} {}", 1 + below(8), synth, other);
      case 9: return fmt::format("/n_run {} {}", below(2) == 0 ? synth : 1 + below(8), below(4));
      default: return fmt::format("/n_set {} add 0.{}", 1 + below(8), below(30));
    }
  }

 private:
  int below(std::size_t count) { return static_cast<int>(dice_() % count); }

  int takeSynth() {
    const auto place = synths_.begin() + below(synths_.size());
    const int id = *place;
    synths_.erase(place);
    return id;
  }

  std::string newSynth(int action, int target) {
    synths_.push_back(++lastId_);
    return fmt::format("/s_new {} {} {} {} add 0.{}", below(2) == 0 ? "stage" : "source", lastId_,
                       action, target, lastId_);
  }

  std::mt19937 dice_;
  std::vector<int> synths_;
  int lastId_ = 100;
};

TEST(PlayingOrder, FollowsAnyChangeToTheTreeAsOnScsynth) {
  for (const unsigned seed : {1U, 2U, 3U}) {
    SCOPED_TRACE(seed);
    SteppedScore score;
    score.define("stage", kStage);
    score.define("source", R"(Out.ar(0, K2A.ar(\add.kr(0))))");
    score.step(TreeShuffler::kGroups);
    TreeShuffler shuffler(seed);
    for (int step = 0; step < 150; ++step) score.step(shuffler.next());
    score.expectSameAsScsynth();
  }
}

TEST(PlayingOrder, ControlsFollowBusesOfBothKindsAsOnScsynth) {
  SteppedScore score;
  score.define("audio", R"(Out.ar(\out.kr(20), K2A.ar(\level.kr(0.5))))");
  score.define("control", R"(Out.kr(3, \level.kr(0.125)))");
  score.define("hear", R"(Out.ar(0, \in.ar(0.01) + \offset.kr(0.02)))");
  for (const char* lines :
       {"/s_new audio 5 0 0\n/s_new hear 6 1 0 in a20", "/n_set 5 level 0.25", "/n_mapa 6 in -1",
        "/n_mapan 6 0 21 1\n/n_set 5 out 21", "/c_set 3 0.75\n/n_map 6 offset 3",
        "/s_new control 7 0 0", "/s_new control 8 0 0 level 0.0625", "/n_set 6 in c3",
        "/n_after 5 6\n/n_set 6 in a21", "/n_free 7 8\n/n_set 6 in 0.3", "/n_set 6 offset 0"}) {
    score.step(lines);
  }
  score.expectSameAsScsynth();
}

TEST(PlayingOrder, EveryDoneActionSilencesWhatItDoesOnScsynth) {
  SteppedScore score;
  score.define("source", R"(Out.ar(0, K2A.ar(\add.kr(0))))");
  score.define("done", R"(Line.kr(0, 1, 0.003, \action.kr(0)); Out.ar(0, DC.ar(0.001)))");
  for (const char* place : {"3 11", "3 22", "0 10", "1 10"}) {
    for (int action = 0; action < 16; ++action) {
      std::string lines = "/g_freeAll 0\n/g_new 10 0 0 11 0 10 12 1 10 13 0 12";
      for (int id = 20; const char* where : {"0 10", "0 11", "3 12", "1 10", "0 13", "1 0"}) {
        lines += fmt::format("\n/s_new source {} {} add {}", id, where, (1 << (id - 19)) / 1e3);
        ++id;
      }
      if (action == 15) lines += "\n/n_run 12 0 20 0 23 0";
      score.step(lines + fmt::format("\n/s_new done 30 {} action {}", place, action));
      score.step(action < 14 ? "/s_new source 31 0 10 add 0.2" : "/s_new source 31 0 0 add 0.2");
    }
  }
  score.expectSameAsScsynth();
}

}  // namespace
}  // namespace polebank::test
