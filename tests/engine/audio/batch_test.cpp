// Like nodes of /main share the lanes of one kernel, which must not be heard.
#include <set>

#include "engine/control/layout.h"
#include "engine/units/catalog.h"
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Gang);

/// The node `index`, with a sine of its own on every input and all its outputs heard.
std::string wiredUp(const std::string& owner, const UnitType& type, int index, bool isHeard) {
  const std::string node = fmt::format("{}/n{}", owner, index);
  const std::string sine = fmt::format("{}/s{}", owner, index);
  std::string text =
      fmt::format("/new {} {}\n/new {} sine freq {}\n", node, type.name, sine, 300 + 71 * index);
  for (const InputSpec& input : type.inputs) {
    if (input.name == "rolloff" || input.name.starts_with("hz") ||
        (input.name == "width" && type.name == "impulse"))
      continue;
    text += fmt::format("/connect {} {}/{} {}\n", sine, node, input.name,
                        input.initial == 0 ? 0.5 : input.initial / 4);
  }
  for (const OutputSpec& output : type.outputs) {
    if (isHeard) text += fmt::format("/connect {}/{} {}/out/left 0.01\n", node, output.name, owner);
  }
  return text;
}

TEST_P(Gang, LeavesEachNodeTheSamplesThatItHasAlone) {
  for (const UnitType* type : unitTypes()) {
    if (isBuiltIn(*type)) continue;
    std::string others;
    for (int i = 1; i < 19; ++i) others += wiredUp("/main", *type, i, false);
    const std::string own = wiredUp("/main", *type, 0, true);
    const Samples alone = render(own, 600, format()).left();
    ASSERT_GT(peak(alone), 0) << type->name;
    EXPECT_EQ(render(others + own, 600, format(), 37).left(), alone) << type->name;
  }
}

TEST_P(Gang, SoundsAsTheSameChainsDoInAnInstrument) {
  const auto chains = [](const std::string& owner) {
    std::string text;
    for (int i = 0; i < 21; ++i) {
      text += fmt::format(R"(
        /new {0}/o{1} saw freq {2}
        /new {0}/f{1} ladder cutoff {3} q 4 drive {4}
        /connect {0}/o{1} {0}/f{1}
        /connect {0}/f{1} {0}/out/left 0.02
      )",
                          owner, i, 100 + 53 * i, 900 + 200 * i, i == 20 ? 2 : 0);
    }
    // Gangs form anew, and a node leaves for a cycle and comes back, without losing their state.
    return text + fmt::format(R"(
        @0.005 /free {0}/f2
        @0.01 /connect {0}/f5 {0}/o5/freq 50
        @0.015 /disconnect {0}/f5 {0}/o5/freq
        @0.015 {0}/f*/cutoff 700 0.003
      )",
                              owner);
  };
  const Samples played =
      render("/new /i instrument\n/note /i 60 1\n" + chains("/i"), 1'200, format()).left();
  ASSERT_GT(peak(played), 0.05);
  EXPECT_LT(largestDifference(render(chains("/main"), 1'200, format()).left(), played), 1e-6);
}

TEST(GangLayout, FillsTheLanesWithNodesOfOneKindAndDepth) {
  Studio studio;
  for (int i = 0; i < 20; ++i) {
    studio.send(
        fmt::format("/new /main/a{0} vca\n/new /main/b{0} vca\n/connect /main/a{0} /main/b{0}\n"
                    "/connect /main/b{0} /main/out",
                    i));
  }
  studio.send(
      "/new /main/n1 noise\n/new /main/n2 noise\n/new /main/s1 saw\n"
      "/new /main/s2 saw method dpw");
  const Layout layout = layOut(studio.engine().controller().patch(), 16);
  std::multiset<std::size_t> vcas;
  for (const Layout::Group& stage : layout.stages) {
    if (layout.nodes[stage.first]->type->name == "vca") {
      vcas.insert(stage.count);
    } else {
      EXPECT_EQ(stage.count, 1U) << layout.nodes[stage.first]->path();
    }
  }
  EXPECT_EQ(vcas, (std::multiset<std::size_t>{4, 4, 16, 16}));
}

}  // namespace
}  // namespace polebank::test
