#include "engine/audio/scheduler.h"

#include <gmock/gmock.h>

#include "engine/audio/voices.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// Schedules the instruments of a patch as one task of sixteen lanes, with three voices each.
class Band {
 public:
  explicit Band(const std::string& patch) {
    studio_.send(patch);
    studio_.engine().controller().flush();
    voices_.count = 3;
    for (const auto& each : instruments()) {
      if (!each->isMain()) parts_.push_back({each->plan->stages.data(), &voices_, 0, nullptr});
    }
  }

  std::span<Batch> schedule(Frame now = 0) { return scheduler_.schedule(parts_, now, 0); }

  /// How many members each batch of that unit has.
  std::vector<std::size_t> sizesOf(std::string_view unit) {
    std::vector<std::size_t> sizes;
    for (const Batch& batch : schedule()) {
      for (const auto& node : studio_.engine().controller().patch().nodes()) {
        if (&node->live == batch.step().node && node->type->name == unit) {
          sizes.push_back(batch.members.size());
        }
      }
    }
    return sizes;
  }

  void setVoices(int count) { voices_.count = count; }

 private:
  const std::vector<std::unique_ptr<Instrument>>& instruments() {
    return studio_.engine().controller().patch().instruments();
  }

  VoicePack voices_;
  Scheduler scheduler_{{100, 1'000, 5'000, 1'000, 1'000, 100}, kMaxLanes};
  Studio studio_;
  std::vector<Part> parts_;
};

using testing::ElementsAre;

TEST(Scheduler, FillsTheLanesWithLikeNodesWhereverTheyStandInTheirGraphs) {
  std::string patch;
  for (const char* name : {"/a", "/b", "/c", "/d"}) patch += exampleVoice(4, 0.1, name);
  Band band(patch + R"(
    /new /b/vibrato lfo
    /new /b/depth vca
    /connect /b/vibrato /b/depth
    /connect /b/depth /b/osc/pitch
    /new /c/second saw
    /connect /c/second /c/vcf
    /new /d/plain saw method dpw
    /connect /d/plain /d/vcf)");
  EXPECT_THAT(band.sizesOf("saw"), testing::UnorderedElementsAre(1, 5));
  EXPECT_THAT(band.sizesOf("ladder"), ElementsAre(4));
  EXPECT_THAT(band.sizesOf("out"), ElementsAre(4));
}

TEST(Scheduler, SplitsTheDelaysOfALoopOnlyIfEveryWayRoundLeadsThroughOne) {
  const std::string echo = R"(
    /new /i instrument
    /new /i/line delay
    /new /i/tone svf
    /connect /i/line /i/tone
    /connect /i/tone /i/line 0.5
  )";
  EXPECT_THAT(Band(echo).sizesOf("delay"), ElementsAre(1, 1));
  EXPECT_THAT(Band(echo + "/connect /i/tone /i/tone/pitch").sizesOf("delay"), ElementsAre(1));
  EXPECT_THAT(Band(echo + "/connect /i/tone /i/line/time").sizesOf("delay"), ElementsAre(1));
}

TEST(Scheduler, KeepsAScheduleUntilTheNumberOfVoicesChanges) {
  Band band(exampleVoice(4));
  const Batch* three = band.schedule().data();
  EXPECT_EQ(band.schedule(1'000'000).data(), three);
  band.setVoices(2);
  EXPECT_NE(band.schedule().data(), three);
  band.setVoices(3);
  EXPECT_EQ(band.schedule().data(), three);
}

}  // namespace
}  // namespace polebank::test
