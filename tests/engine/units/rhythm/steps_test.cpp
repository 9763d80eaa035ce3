#include <gmock/gmock.h>

#include <algorithm>

#include "engine/helpers.h"
#include "tests/engine/units/rhythm/edges.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::ElementsAre;

POLEBANK_TEST_ON_EVERY_TARGET(StepsUnit);

/// An output at the start of each of six steps, which are 1,200 frames long.
Samples sixSteps(const std::string& options, const Format& format, const std::string& output,
                 const std::string& more = "") {
  const Samples sound = probe("steps " + options, 7'200, format, "/tempo 600\n" + more, output);
  Samples values(6);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = sound[i * 1'200];
  return values;
}

TEST_P(StepsUnit, PlaysItsValuesAndRests) {
  const std::string row = "values \"36 0 -2 48\"";
  EXPECT_THAT(sixSteps(row, format(), "out"), ElementsAre(36, 0, -2, 48, 36, 0));
  EXPECT_THAT(sixSteps(row, format(), "held"), ElementsAre(36, 36, -2, 48, 36, 36));
  EXPECT_THAT(sixSteps(row, format(), "pitch"), ElementsAre(-33, -33, -71, -21, -33, -33));
  EXPECT_THAT(gateEdges(probe("steps swing 0.5 " + row, 5'000, format(), "/tempo 600", "gate")),
              ElementsAre(0, 900, 2'400, 3'300, 4'200, 4'500, 4'800));
}

TEST_P(StepsUnit, LengthShiftAndSongPositionChooseTheValue) {
  const std::string row = "values \"1 2 3 4 5\"";
  EXPECT_THAT(sixSteps(row + " length 2 shift -1", format(), "out"), ElementsAre(5, 1, 5, 1, 5, 1));
  EXPECT_THAT(sixSteps(row, format(), "out", "@0.05 /tempo beat 1"), ElementsAre(1, 2, 5, 1, 2, 3));
}

TEST_P(StepsUnit, ATieKeepsTheGateOpenAndSlides) {
  const std::string line = "steps values \"69 81 57 69\" glide 0.01";
  const std::string slides = R"(
    /tempo 600
    /new /main/slides steps values "1 0 0 0"
    /connect /main/slides /main/x/width
  )";
  EXPECT_THAT(gateEdges(probe(line, 3'500, format(), slides, "gate")),
              ElementsAre(0, 1'800, 2'400, 3'000));
  const auto pitch = [](int n) {
    return n < 2'400 ? std::clamp((n - 1'199) / 40.0, 0., 12.) : -12;
  };
  EXPECT_LT(largestError(probe(line, 3'500, format(), slides, "pitch"), pitch), 1e-3);
}

TEST_P(StepsUnit, ATriggerAdvancesItAndAResetTakesItBack) {
  const std::string row = "values \"1 2 3\" advance trigger";
  const std::string clock = "/new /main/c clock\n/connect /main/c /main/x/trigger\n";
  EXPECT_THAT(sixSteps(row, format(), "out", clock), ElementsAre(1, 2, 3, 1, 2, 3));
  EXPECT_THAT(sixSteps(row, format(), "out", clock + "@0.05 /main/x/reset 1"),
              ElementsAre(1, 2, 1, 2, 3, 1));
}

TEST_P(StepsUnit, DependsNeitherOnTheBlockNorOnTheThreads) {
  const std::string patch = R"(
    /tempo 333
    @0.1 /tempo 777 0.2
    /new /i instrument voices 40
    /new /i/keys steps values "60 72 0 65 50" swing 0.2 glide 0.013
    /new /i/wobble lfo beats 0.333 start beat
    /connect /i/wobble /i/out 0.01
    /new /i/ties steps values "1 0 1"
    /connect /i/ties /i/keys/width
    /connect /i/note/key /i/keys/shift
    /connect /i/keys/pitch /i/out 0.001
    /connect /i/keys/gate /i/out 0.01
  )";
  std::string notes;
  for (int key = 0; key < 35; ++key) notes += fmt::format("@{} /note /i {} 1\n", key * 0.003, key);
  const Samples usual = render(patch + notes, 20'000, format()).left();
  EXPECT_GT(peak(usual), 0.1);
  EXPECT_EQ(render(patch + notes, 20'000, format(), 7).left(), usual);
  Format threaded = format();
  threaded.threads = 2;
  Studio studio(threaded);
  const Helpers helpers(studio.engine());
  studio.send(patch + notes);
  EXPECT_EQ(studio.play(20'000).left(), usual);
}

}  // namespace
}  // namespace polebank::test
