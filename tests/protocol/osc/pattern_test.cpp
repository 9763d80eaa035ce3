#include "protocol/osc/pattern.h"

#include <gtest/gtest.h>

#include <string>
#include <tuple>
#include <vector>

namespace polebank::test {
namespace {

using namespace protocol;

TEST(Patterns, MatchAsOscSays) {
  const std::vector<std::tuple<const char*, const char*, bool>> cases{
      {"*", "osc1", true},         {"osc?", "osc1", true},       {"osc?", "osc", false},
      {"o*1*", "osc1", true},      {"*c", "osc1", false},        {"osc[1-3]", "osc2", true},
      {"osc[1-3]", "osc4", false}, {"osc[!1-3]", "osc4", true},  {"osc[!1-3]", "osc1", false},
      {"a[x-]b", "a-b", true},     {"{lfo,osc}1", "osc1", true}, {"{o,os}c", "osc", true},
      {"osc{,1}", "osc", true},    {"{a,b}", "ab", false},       {"Osc", "osc", false}};
  for (const auto& [pattern, name, matches] : cases) {
    EXPECT_EQ(Pattern(pattern).matches(name), matches) << pattern << " on " << name;
  }
  std::string backtrackersNightmare;
  for (int i = 0; i < 30; ++i) backtrackersNightmare += "*a";
  EXPECT_FALSE(Pattern(backtrackersNightmare + "b").matches(std::string(64, 'a')));
}

}  // namespace
}  // namespace polebank::test
