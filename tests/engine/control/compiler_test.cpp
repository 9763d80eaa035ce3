#include "engine/control/compiler.h"

#include <map>
#include <set>

#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// /main modulates /a, and holds the echo of /a and /b. Nothing else hears /c.
std::string bandWithEcho() {
  return exampleVoice(4, 0.1, "/a") + exampleVoice(4, 0.1, "/b") + exampleVoice(4, 0.1, "/c") + R"(
    /new /main/wobble lfo
    /new /main/echo delay
    /connect /main/wobble /a/osc/pitch
    /connect /a/out/left /main/echo
    /connect /b/out/left /main/echo
    /connect /main/echo /main/out)";
}

TEST(Compiler, CompilesOnlyTheInstrumentsThatAnEditTouches) {
  Studio studio;
  Controller& controller = studio.engine().controller();
  std::map<std::string, std::shared_ptr<const InstrumentPlan>> plans;
  const auto compiledAfter = [&](const std::string& edit) {
    studio.send(edit);
    controller.flush();
    std::string names;
    for (const auto& each : controller.patch().instruments()) {
      if (std::exchange(plans[each->name], each->plan) != each->plan) names += each->path();
    }
    return names;
  };
  EXPECT_EQ(compiledAfter(bandWithEcho()), "/main/a/b/c");
  EXPECT_EQ(compiledAfter("/new /a/extra pulse"), "/a");
  EXPECT_EQ(compiledAfter("/connect /a/extra /a/vcf"), "/a");
  EXPECT_EQ(compiledAfter("/free /a/extra"), "/a");
  EXPECT_EQ(compiledAfter("/new /main/extra pulse"), "/main");
  EXPECT_EQ(compiledAfter("/connect /b/env /c/vcf/q"), "/b/c");
  EXPECT_EQ(compiledAfter("/new /d instrument"), "/d");
  EXPECT_EQ(compiledAfter("/free /c"), "/b");
}

TEST(Layout, HasABandMeetBetweenTheModulatorsOfMainAndItsEffects) {
  Studio studio;
  studio.send(bandWithEcho());
  const Patch& patch = studio.engine().controller().patch();
  std::vector<std::multiset<std::string>> sections;
  for (const Layout::Section& section : layOut(patch).sections) {
    EXPECT_FALSE(section.isCycle);
    sections.emplace_back();
    for (const auto stage : section.stages) {
      sections.back().insert(patch.instruments()[stage.instrument]->name);
    }
  }
  EXPECT_EQ(sections, (decltype(sections){{"main"}, {"a", "b", "c"}, {"main"}}));
}

}  // namespace
}  // namespace polebank::test
