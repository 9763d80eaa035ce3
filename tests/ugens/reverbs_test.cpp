#include "tests/support/measure.h"
#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

constexpr std::string_view kKnock = R"(x = Ringz.ar(HPZ1.ar(\x.ar(0)), 2000, 0.01))";

TEST(FreeverbUgens, MatchScsynths) {
  for (const int rate : {44'100, 96'000}) {
    expectSameAsScsynth(
        {.texts = textsOf(kKnock, {"FreeVerb.ar(x, 1, 0.5, 0.5)", "FreeVerb.ar(x, 2, 2, 2)",
                                   R"(FreeVerb.ar(x, \mix.kr(0.9), \room.kr(0.2), 0))",
                                   "FreeVerb2.ar(x, x * 0.5, 0.8, 0.9, 0.2)#2"}),
         .seconds = 0.4,
         .changes = {{0.01, "x", 1}, {0.1, "mix", 0.5}, {0.15, "room", 1}},
         .rate = rate});
  }
}

TEST(GverbUgen, MatchesScsynths) {
  expectSameAsScsynth(
      {.texts =
           textsOf(kKnock, {"GVerb.ar(x, 10, 3, 0.5, 0.5, 15, 1, 0.7, 0.5, 300)#2",
                            "GVerb.ar(x, 2, 0.3, 0.1, 0.9, 0, 0, 0, 1, 3)#2",
                            "GVerb.ar(x, 30, 9, 0.9, 0.2, 50, 0, 0.2, 1, 31)#2",
                            R"(GVerb.ar(x, \room.kr(17), 2, 0, 1, 30, 0, 1, \tail.kr(1), 18)#2)"}),
       .seconds = 0.5,
       .changes = {{0.01, "x", 1}, {0.2, "tail", 0.3}}});
}

TEST(GverbUgen, ChangedToAnotherRoomIsScsynthsThatBeganInIt) {
  const Trial trial{
      .texts = textsOf(kKnock,
                       {R"(GVerb.ar(x, \room.kr(10), \t.kr(3), 0.2, 0.5, 15, 0, 0.5, 1, 50)#2[0])",
                        "GVerb.ar(x, 25, 1, 0.2, 0.5, 15, 0, 0.5, 1, 50)#2[0]"}),
      .seconds = 0.5,
      .changes = {{0.01, "room", 25}, {0.02, "t", 1}, {0.03, "x", 1}}};
  const Samples theirs = trial.theirs()[1].channels[0];
  EXPECT_LT(largestDifference(trial.ours()[0].channels[0], theirs), 1e-4 * peak(theirs));
}

}  // namespace
}  // namespace polebank::test
